function tests = test_paper()
    % The paper's notation, the dual function, and the SDP for SeDuMi.

    tests = localfunctions();
end

function g07_in_the_papers_signs()
    prob = cec_problem('g07');
    B = cellfun(@full, {prob.qc.Q}, 'UniformOutput', false);
    b = -[prob.qc.a];
    [sigma, xbar, info] = candual_dual(prob.H, -prob.f, -prob.r, B, b, [prob.qc.hi], ...
                                       prob.lb, prob.ub, quiet());
    near(sigma, [1.7165; 0.4745; 1.3759; 0.0205; 0.3120; 0.2870; zeros(12, 1)], 1e-3);
    near([info.dual_value, info.g_condition], [24.3062091, 7], 1e-5);
    near(xbar, info.x, 1e-4);

    B(cellfun('isempty', B)) = {zeros(10)};
    same = candual_dual(prob.H, -prob.f', -prob.r, cat(3, B{:}), num2cell(b, 1), [prob.qc.hi], ...
                        prob.lb, prob.ub, quiet());
    assert(isequal(same, sigma));
end

function absent_parts()
    [~, xbar] = candual_dual(eye(2), [1, 2], [], [], [], [], [], [], quiet());
    near(xbar, [1; 2]);
    % -b'*x - b0 <= 0 is x1 + x2 <= 1.
    [sigma, xbar] = candual_dual(eye(2), [1, 2], 0, [], [-1, -1], 1, [], [], quiet());
    near([sigma(1); xbar], [1; 0; 1], 1e-4);
end

function errors_name_the_papers_arguments()
    good = {eye(2), [1, 2], 0, {eye(2)}, [1; 1], 1, [0, 0], [1, 1]};
    names = {'A', 'a', 'a0', 'B', 'b', 'b0', 'c', 'd'};
    wrong = {ones(2, 1), 1:3, 1:2, {eye(3)}, ones(3, 1), 1:2, 1:3, 1:3};
    for k = 1:numel(good)
        given = good;
        given{k} = wrong{k};
        refused(['candual:', names{k}, ':size'], names{k}, @candual_dual, given{:});
    end
    refused('candual:d:missing', 'd is missing', @candual_dual, good{1:7});
    refused('candual:pars:method:value', 'dual', @candual_dual, good{:}, quiet('method', 'global'));
end

function the_dual_function_at_any_sigma()
    prob = struct('H', [-2, 2; 0, 1], 'f', [1, -1], 'r', 5, 'lb', [0, 1], 'ub', [2, 3]);
    prob.qc = struct('Q', eye(2), 'a', [1, 0], 'hi', 4);
    [Pd, G, F] = candual_evaluate(prob, [1, 2, 3]);
    near(G, [3, 1; 1, 8]);
    near(F, [2; 13]);
    near(Pd, -F' * (G \ F) / 2 + 5 - 4 + 3 * 3);
    assert(candual_evaluate(prob, [0, 0, 0]) == -Inf);
    refused('candual:sigma:size', '3 entries', @candual_evaluate, prob, 1);
end

function the_sedumi_data_is_the_canonical_dual()
    prob = small_problem('H', [-2, 1, 0; 0, 0, 0; 3, 0, 2]);
    [At, b, c, K, S] = candual_to_sedumi(prob);
    assert(isequal([K.l, K.s], [6, 4]) && isequal(size(At), [22, 8]) && issparse(At));

    % At the least t that keeps the matrix semidefinite, the objective is the dual function.
    y = [(1:6)'; -2; 0];
    [Pd, G, F] = candual_evaluate(prob, S * y);
    y(end) = F' * (G \ F) - 2 * prob.r;
    slack = c - At * y;
    near(slack(1:K.l), y(1:K.l));
    near(reshape(slack(K.l + 1:end), K.s, K.s), [G, F; F', F' * (G \ F)]);
    near(b' * y, Pd);
end
