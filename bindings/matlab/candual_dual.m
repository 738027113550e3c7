function [sigma, xbar, info] = candual_dual(A, a, a0, B, b, b0, c, d, pars)
    % CANDUAL_DUAL  The canonical dual method, in the notation of Zhou, Gao and Yang.
    %   [sigma, xbar, info] = candual_dual(A, a, a0, B, b, b0, c, d) takes the
    %   paper's problem (1), with the paper's signs:
    %
    %       minimise    0.5*x'*A*x - a'*x - a0
    %       subject to  0.5*x'*B{j}*x - b(:, j)'*x - b0(j) <= 0,   j = 1, ..., m,
    %                   c <= x <= d.
    %
    %   The paper prints the vectors a and b in bold, and the scalars a0 and b0 as a
    %   plain a and b. B is a cell array of m matrices or an n-by-n-by-m array. b is
    %   an n-by-m matrix or a cell array of m vectors. [] stands for zero, and for no
    %   bound in c and d. A ninth argument gives PARS, as for CANDUAL.
    %
    %   SIGMA maximises the canonical dual (15): the m constraints, then the n boxes.
    %   XBAR is the least-norm solution of G(SIGMA)*x = F(SIGMA). Where G is singular
    %   it need not be feasible: info.x is the feasible point recovered from it, and
    %   info.recovery says how. INFO is as for CANDUAL. Its status is 'optimal' only
    %   if info.x meets the dual's value, and 'gap_open' if there is a duality gap.
    %
    %   Example: minimise -x1^2 + x2^2 - x1 on the unit disc.
    %     A = diag([-2 2]);
    %     [sigma, xbar] = candual_dual(A, [1 0], 0, {2 * eye(2)}, [], 1, [-2 -2], [2 2])
    %
    %   See also CANDUAL, CANDUAL_EVALUATE, CANDUAL_DEMO.

    require_arguments(nargin, {'A', 'a', 'a0', 'B', 'b', 'b0', 'c', 'd'});
    if nargin < 9
        pars = [];
    end
    model = to_model(from_paper(A, a, a0, B, b, b0, c, d));
    info = run_solver(model, to_settings(pars, {'dual'}), true);
    sigma = info.sigma;
    xbar = info.x_bar;
end
