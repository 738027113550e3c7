function tests = test_formulas()
    % Formulas, and problems as other tools hand them over.

    tests = localfunctions();
end

function prob = ratio()
    prob = struct('lb', [1, 1, 1], 'ub', [2, 2, 2], 'Aeq', [1, 1, 1], 'beq', 5, ...
                  'formula', 'x1^2 * x2 / x3');
end

function a_formula_is_solved_in_its_own_variables()
    [x, sigma, info] = candual(ratio(), quiet());
    near(x, [1; 2; 2]);
    assert(strcmp(info.status, 'optimal') && numel(sigma) == 4 && numel(info.lambda.upper) == 3);
    prob = ratio();
    prob.qc = struct('formula', 'abs(x2 - x3)', 'lo', 1);
    near(candual(prob, quiet()), [2; 1; 2]);
end

function what_cannot_be_lifted_is_named()
    prob = ratio();
    refused('candual:sigma:unsupported', 'lift', @candual_evaluate, prob, zeros(4, 1));
    prob.formula = 'exp(x1)';
    refused('candual:formula:unsupported', 'support exp', @candual, prob);
    prob.formula = 'x4';
    refused('candual:formula:index', 'x1 to x3', @candual, prob);
end

function a_lifted_problem_has_the_same_optimum()
    lifted = candual_lift(ratio());
    x = candual(lifted, quiet());
    assert(numel(x) > 3 && ~isfield(lifted, 'formula'));
    near(x(1:3), [1; 2; 2]);
end

function an_nl_file_keeps_its_formulas()
    prob = candual_read(in_checkout('tests', 'formats', 'samples', 'ratio.nl'));
    assert(strcmp(prob.formula, 'x1^2*x2/x3') && isequal(prob.varnames, {'x'; 'y'; 'z'}));
    near(candual(prob, quiet()), [1; 2; 2]);
end

function the_struct_of_prob2struct_is_taken()
    prob = struct('intcon', [], 'lb', [0; 0], 'ub', [Inf; Inf], 'x0', [], ...
                  'Aineq', sparse([1, 1]), 'bineq', 2, 'Aeq', [], 'beq', [], 'f0', 8, ...
                  'solver', 'quadprog', 'H', 2 * speye(2), 'f', sparse([-4; -4]), 'options', []);
    [x, ~, info] = candual(prob, quiet());
    near([x; info.objective], [1; 1; 2]);
    prob.r = 1;
    refused('candual:f0:value', 'prob.r', @candual, prob);
end

function the_rust_target_follows_the_host_and_its_compiler()
    previous = cd(in_checkout('bindings', 'matlab', 'private'));
    choose = @rust_target;
    cd(previous);
    cases = {'win64', 'MSVC170', 'x86_64-pc-windows-msvc', 'candual.lib'
             'win64', 'mingw64', 'x86_64-pc-windows-gnu', 'libcandual.a'
             'x86_64-w64-mingw32', '', 'x86_64-pc-windows-gnu', 'libcandual.a'
             'maci64', 'Clang', 'x86_64-apple-darwin', 'libcandual.a'
             'maca64', 'Clang', 'aarch64-apple-darwin', 'libcandual.a'
             'aarch64-apple-darwin23', '', 'aarch64-apple-darwin', 'libcandual.a'
             'glnxa64', 'gcc', '', 'libcandual.a'};
    for row = cases'
        [target, name] = choose(row{1:2});
        assert(strcmp(target, row{3}) && strcmp(name, row{4}), '%s', row{1});
    end
end
