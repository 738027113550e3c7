function tests = test_solve()
    % What candual returns.

    tests = localfunctions();
end

function every_kind_of_row_and_its_multiplier()
    [x, sigma, info] = candual(small_problem(), quiet());
    near(x, [2; 1; 1]);
    assert(strcmp(info.status, 'optimal') && info.exitflag == 1);
    near([info.objective, info.bound, info.dual_value], [-8, -8, -8], 1e-4);
    near(sigma, [1; 0; 2; 1; 0; 0; 0], 1e-3);
    near([info.lambda.ineqlin; info.lambda.eqlin; info.lambda.qc], [1; 0; 2; 1]);
    assert(islogical(info.g_cholesky) && info.gap <= 1e-4 && isempty(info.ray));
end

function bound_multipliers_have_quadprogs_signs()
    prob = struct('H', eye(2), 'f', [3, -4], 'lb', [0, 0], 'ub', [1, 1]);
    [x, ~, info] = candual(prob, quiet());
    near(x, [0; 1]);
    near([info.lambda.lower, info.lambda.upper], [3, 0; 0, 3]);
end

function maximisation_with_a_range()
    prob = struct('f', [1, 1], 'sense', 'MAX', 'qc', struct('Q', 2 * eye(2), 'lo', 1, 'hi', 2));
    near(candual(prob, quiet()), [1; 1]);
end

function the_search_closes_the_gap_that_the_dual_leaves()
    [~, sigma, info] = candual(cec_problem('g04'), quiet('method', 'dual'));
    assert(strcmp(info.status, 'gap_open') && info.exitflag == -4);
    [x, same_sigma, info] = candual(cec_problem('g04'), quiet());
    assert(strcmp(info.status, 'optimal') && isequal(sigma, same_sigma));
    near([info.objective, info.dual_value], [-30665.5386718, -30765.4508]);
    [last_x, last_sigma] = candual_last();
    assert(isequal(last_x, x) && isequal(last_sigma, sigma));
    near(info.history_bound(end), info.bound);
    assert(issorted(info.history_seconds));
    [~, sigma] = candual(cec_problem('g04'), quiet('method', 'global'));
    assert(isempty(sigma));
end

function infeasible_and_unbounded_are_results()
    [x, ~, info] = candual(small_problem('beq', 4), quiet());
    assert(isempty(x) && strcmp(info.status, 'infeasible') && info.exitflag == -2);
    [~, ~, info] = candual(struct('H', -1, 'lb', 0), quiet());
    assert(strcmp(info.status, 'unbounded') && info.exitflag == -3 && info.ray > 0);
end

function integer_and_binary_variables()
    prob = struct('H', 2 * eye(3), 'f', -2 * [2.6, 2.6, 2.6], 'intcon', 1, 'bincon', 2);
    near(candual(prob, quiet()), [3; 1; 2.6]);
    prob.intcon = [false, false, true];
    near(candual(prob, quiet()), [2.6; 1; 3]);
end

function a_start_point_is_used()
    prob = hard_problem(30);
    prob.x0 = candual(prob, quiet());
    [~, ~, info] = candual(prob, quiet('time_limit', 0));
    assert(info.objective <= prob.x0' * prob.H * prob.x0 / 2 + 1e-6);
end

function options_pass_by_name()
    pars = candual_options();
    assert(pars.gap == 1e-4 && pars.node_limit == Inf && isempty(pars.cutoff));
    pars.fid = 0;
    near(candual(small_problem(), pars), [2; 1; 1]);
    [~, ~, info] = candual(cec_problem('g10'), quiet('node_limit', int8(1), 'node_engine', 'lp', ...
                                                     'seed', intmax('int64'), 'gap', 0));
    assert(strcmp(info.status, 'node_limit') && info.exitflag == 0);
    listing = evalc('candual_options');
    for name = [fieldnames(pars); fieldnames(info)]'
        assert(has_text(listing, name{1}), '%s is not listed', name{1});
    end
end

function the_log_goes_where_fid_says()
    assert(isempty(evalc('[~, ~] = candual(small_problem(), quiet());')));
    assert(has_text(evalc('candual(small_problem());'), '3 variables'));
    fid = fopen('log.txt', 'w');
    assert(isempty(evalc('candual(small_problem(), struct(''fid'', fid));')));
    fclose(fid);
    assert(has_text(fileread('log.txt'), '3 variables'));
end

function a_dual_too_large_for_memory_keeps_the_point()
    n = 2000;
    chain = spdiags(ones(n, 1) * [-1, 4, -1], -1:1, n, n);
    prob = struct('H', chain, 'f', -chain * ones(n, 1), 'lb', zeros(n, 1), 'ub', 2 * ones(n, 1));
    [x, sigma] = candual(prob, quiet('memory_limit', 1));
    near(x, ones(n, 1), 1e-4);
    assert(isempty(sigma) && isequal(candual_last(), x));
end
