function [Pd, G, F] = candual_evaluate(prob, sigma)
    % CANDUAL_EVALUATE  The canonical dual function and its matrices at any sigma.
    %   [Pd, G, F] = candual_evaluate(prob, sigma) gives the dual function's value,
    %   the matrix G(sigma) and the vector F(sigma). PROB and the order of SIGMA
    %   are as for CANDUAL. Pd is infinite where SIGMA gives no bound.
    %
    %   Example: check the equilibrium equation at the dual solution.
    %     prob = struct('H', -2, 'f', -1, 'lb', -1, 'ub', 1);
    %     [x, sigma] = candual(prob, struct('fid', 0));
    %     [Pd, G, F] = candual_evaluate(prob, sigma);
    %     residual = G * x - F
    %
    %   See also CANDUAL, CANDUAL_DUAL.

    require_arguments(nargin, {'prob', 'sigma'});
    model = to_model(prob);
    sigma = check_vector(sigma, 'sigma', sum(model.counts), []);
    Pd = gateway('dual_value', model, sigma);
    if nargout > 1
        [G, F] = gateway('equilibrium', model, sigma);
    end
end
