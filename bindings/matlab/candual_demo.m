% CANDUAL_DEMO  Walk through the five examples of Zhou, Gao and Yang.
%   For each problem it solves the canonical dual as the paper does, and prints what
%   that proves. Where the dual leaves a gap, the global search closes it.
%
%   See also CANDUAL, CANDUAL_DUAL.

folder = fullfile(fileparts(mfilename('fullpath')), '..', '..', 'examples', 'cec2006');
dual_only = struct('fid', 0, 'method', 'dual');
search = struct('fid', 0, 'method', 'global');

%% The canonical dual of each example
examples = {'g01', 'G is singular, so x comes from the constraints that sigma marks as active.'
            'g04', 'The dual finds the optimum, but a duality gap of 0.3% keeps it from a proof.'
            'g07', 'G is positive definite, so x = G\F is the global minimiser (Theorem 1).'
            'g10', 'G is nearly zero, and the duality gap is 70%.'
            'g18', 'There are many minimisers, and G is singular.'};
for k = 1:size(examples, 1)
    fprintf('\nExample %d, %s. %s\n', k, examples{k, :});
    prob = candual_read(fullfile(folder, [examples{k, 1}, '.qplib']));
    [x, sigma, info] = candual(prob, dual_only);
    fprintf('  sigma     %s\n', sprintf(' %.4f', sigma));
    fprintf('  G(sigma)   eigenvalues from %.3g to %.3g, rank %d of %d\n', ...
            info.g_min_eigenvalue, info.g_max_eigenvalue, info.g_rank, numel(x));
    fprintf('  x         %s\n', sprintf(' %.4f', x));
    fprintf('  dual       %s: value %.7f, bound %.7f, x by %s\n', ...
            info.status, info.objective, info.bound, info.recovery);
    if ~strcmp(info.status, 'optimal')
        [~, ~, info] = candual(prob, search);
        fprintf('  search     %s: value %.7f, bound %.7f, nodes %d\n', ...
                info.status, info.objective, info.bound, info.nodes);
    end
end

%% The paper's perturbation of g18
fprintf('\nAdding 0.05*sum(x) to the objective of g18 singles out one minimiser.\n');
prob.f = prob.f + 0.05;
[~, sigma] = candual(prob, dual_only);
[~, G, F] = candual_evaluate(prob, sigma);
fprintf('  G\\F       %s\n', sprintf(' %.4f', G \ F));
