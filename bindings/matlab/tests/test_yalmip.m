function tests = test_yalmip()
    % Models from real YALMIP, which the environment variable YALMIP_DIR must name.

    tests = localfunctions();
    if isempty(getenv('YALMIP_DIR'))
        fprintf('NOT RUN: candual_yalmip''s tests need YALMIP. Name its folder in YALMIP_DIR.\n');
        tests = {};
        return
    end
    warning('off', 'all');
    addpath(genpath(getenv('YALMIP_DIR')));
end

function g07_and_g18()
    for pair = {'g07', 24.3062091; 'g18', -sqrt(0.75)}'
        prob = cec_problem(pair{1});
        x = sdpvar(numel(prob.lb), 1);
        constraints = [prob.lb <= x, x <= prob.ub];
        for row = prob.qc'
            body = row.a' * x;
            if ~isempty(row.Q)
                body = body + x' * row.Q * x / 2;
            end
            constraints = [constraints, body <= row.hi]; %#ok<AGROW>
        end
        objective = x' * prob.H * x / 2 + prob.f' * x + prob.r;
        diagnostics = candual_yalmip(constraints, objective, quiet());
        % In Octave, YALMIP's value of a product can have an imaginary rounding error.
        assert(diagnostics.problem == 0 && min(real(check(constraints))) > -1e-6);
        found = [real(value(objective)), diagnostics.solveroutput.objective];
        near(found, [pair{2}, pair{2}], 1e-5);
    end
end

function the_example_in_the_docs()
    blocks = regexp(fileread(in_checkout('docs', 'yalmip.md')), '```matlab\n(.*?)```', 'tokens');
    output = evalc(blocks{1}{1});
    assert(has_text(output, '0: 1.0000 at (1.0000, 2.0000, 2.0000)'), '%s', output);
end

function every_operator_has_its_value()
    x = sdpvar(3, 1);
    point = [0.5; -2; 3];
    expressions = {x(1) / (x(2) + x(3)), sqrt(x(3) + 1), sqrtm(x(3)), x(3)^1.5, x(2)^-3, ...
                   [1, 2, 3] * abs(x - 1), max(x) * min(x), [1, 2, 3] * max(x, -x(1)), ...
                   [1, 2, 3] * min(x, 1), norm(x), norm(x, 1), norm(x, inf), norm(x, 1)^2, ...
                   norm(x * x', 'fro'), abs(max(x(1), x(2)^2) - 7) / x(3), prod(x), ...
                   [1, 2] * sqrt(x([1, 3]))};
    for k = 1:numel(expressions)
        assign(x, point);
        expected = real(value(expressions{k}));
        diagnostics = candual_yalmip(x == point, expressions{k}, quiet());
        assert(diagnostics.problem == 0, 'expression %d', k);
        near(diagnostics.solveroutput.objective, expected);
    end
end

function an_infinite_side_is_no_side()
    x = sdpvar(2, 1);
    candual_yalmip([1 <= x, x <= 3, x.^2 <= [4; inf]], -sum(x), quiet());
    near(value(x), [2; 3]);
end

function cones_and_integers()
    [x, k, b] = deal(sdpvar(2, 1), intvar(1), binvar(1));
    constraints = [cone(x, 2.5), integer(x(1)), k <= x(2), 0 <= k];
    diagnostics = candual_yalmip(constraints, -x(1) - 0.1 * x(2) - k * b, quiet());
    assert(diagnostics.problem == 0);
    near(value([x; k; b]), [1; sqrt(5.25); 2; 1], 1e-4);
end

function infeasible_unbounded_and_a_time_limit()
    x = sdpvar(2, 1);
    diagnostics = candual_yalmip([x' * x <= 1, x(1) * x(2) >= 1], x(1), quiet());
    assert(diagnostics.problem == 1 && all(isnan(value(x))));
    assert(has_text(diagnostics.info, 'Infeas'));
    diagnostics = candual_yalmip(x >= 0, -x(1) * x(2), sdpsettings('verbose', 0));
    assert(diagnostics.problem == 2);
    prob = hard_problem(150);
    x = sdpvar(150, 1);
    objective = x' * prob.H * x / 2;
    diagnostics = candual_yalmip([-1 <= x, x <= 1], objective, quiet('time_limit', 1));
    reached = value(x)' * prob.H * value(x) / 2;
    assert(diagnostics.problem == 3 && diagnostics.solveroutput.bound < reached);
    near(diagnostics.solveroutput.objective, reached);
end

function a_start_and_a_model_without_an_objective()
    x = sdpvar(1);
    for start = [-2, 2]
        assign(x, start);
        diagnostics = candual_yalmip(x^2 == 4, [], quiet('warmstart', 1));
        assert(diagnostics.problem == 0);
        near(abs(value(x)), 2);
    end
end

function the_rest_is_refused_by_name()
    [x, X, b] = deal(sdpvar(1), sdpvar(2), binvar(1));
    refused('candual:model:unsupported', 'exp', @candual_yalmip, x >= 0, exp(x));
    refused('candual:model:unsupported', 'semidefinite', @candual_yalmip, X >= 0, X(1));
    refused('candual:model:unsupported', 'logical', @candual_yalmip, implies(b, x >= 1), x);
    s = semivar(1);
    refused('candual:model:unsupported', 'semivar', @candual_yalmip, [2 <= s, s <= 5], s);
    refused('candual:model:unsupported', 'norm', @candual_yalmip, [], norm(X));
    refused('candual:formula:unsupported', 'exponent 0.3', @candual_yalmip, x >= 0, x^0.3);
end
