function tests = test_input()
    % Every accepted form of an argument gives the same problem, and every other one a clear error.

    tests = localfunctions();
end

function every_array_type_and_shape()
    expected = as_written(small_problem());
    forms = {@sparse, @single, @int8, @int64, @(v) v(:, :)};
    for k = 1:numel(forms)
        prob = small_problem();
        prob.qc = structfun(forms{k}, prob.qc, 'UniformOutput', false);
        for name = {'H', 'f', 'r', 'Aineq', 'bineq', 'Aeq', 'beq', 'lb', 'ub'}
            prob.(name{1}) = forms{k}(prob.(name{1}));
        end
        assert(strcmp(as_written(prob), expected), 'form %d differs', k);
    end
    prob = small_problem('f', [0, -2, -4], 'bineq', [1, 9], 'lb', false(1, 3), 'beq', true, ...
                         'Aineq', sparse(logical([0 1 0; 1 1 1])), 'ub', uint8([3, 3, 3]), ...
                         'x0', [], 'intcon', [], 'solver', 'quadprog');
    prob.qc = {struct('hi', 5, 'a', [1, 0], 'Q', [0, 0; 0, 2], 'vars', [2, 1])};
    assert(strcmp(as_written(prob), expected));
end

function a_nonsymmetric_matrix_stands_for_its_symmetric_part()
    assert(strcmp(as_written(struct('H', [1, 4; 0, 1])), as_written(struct('H', [1, 2; 2, 1]))));
end

function empty_parts_and_one_variable()
    prob = struct('H', [], 'f', 1, 'Aineq', zeros(0, 1), 'bineq', [], 'qc', [], 'lb', -2, 'ub', []);
    near(candual(prob, quiet('gap', [])), -2);
    prob.qc = {struct('Q', 2, 'hi', 1), struct('lo', -0.5, 'a', 1)};
    near(candual(prob, quiet()), -0.5);
    prob = struct('f', -1, 'Aineq', [1; 2; 1], 'bineq', [3; 4; Inf]);
    near(candual(prob, quiet()), 2);
end

function each_array_is_checked()
    prob = small_problem('x0', [0; 0; 0]);
    for name = {'H', 'f', 'r', 'Aineq', 'bineq', 'Aeq', 'beq', 'lb', 'ub', 'x0'}
        good = prob.(name{1});
        faults = {'complex', good + 1i; 'value', good * NaN; 'type', num2cell(good)
                  'size', cat(3, good, good)};
        for k = 1:size(faults, 1)
            refused(['candual:', name{1}, ':', faults{k, 1}], ['prob.', name{1}], @candual, ...
                    small_problem(name{1}, faults{k, 2}));
        end
    end
end

function other_faults_in_prob()
    faults = {'prob:unknownField', '"Aieq"', 'Aieq', 1
              'f:size', 'must be a vector of 3 entries, not 1-by-2', 'f', [1, 2]
              'H:value', 'Inf', 'H', sparse(1, 1, Inf, 3, 3)
              'lb:value', 'entry 2: 4 > 3', 'lb', [0, 4, 0]
              'ub:value', '-Inf', 'ub', -Inf(3, 1)
              'Aeq:missing', 'prob.beq', 'Aeq', []
              'bineq:size', '2 entries', 'bineq', []
              'sense:value', 'min or max', 'sense', 'up'
              'intcon:value', 'from 1 to 3, not 0', 'intcon', [0, 1, 1]
              'bincon:size', '3 entries', 'bincon', [true, false]
              'varnames:size', '3 entries', 'varnames', {'a'}
              'varnames:type', 'prob.varnames{2}', 'varnames', {'a', 2, 'c'}
              'qc:type', 'struct array', 'qc', 3
              'qc:unknownField', '"q"', 'qc', struct('q', 1, 'hi', 1)
              'qc:missing', 'needs a limit', 'qc', struct('Q', eye(3))
              'qc:Q:size', 'prob.qc(2).Q', 'qc', struct('Q', {eye(3), eye(2)}, 'hi', 1)
              'qc:a:complex', 'prob.qc(1).a', 'qc', struct('a', [1i, 0, 0], 'hi', 1)
              'qc:lo:value', '2 > 1', 'qc', struct('lo', 2, 'hi', 1)
              'qc:vars:value', 'not 4', 'qc', struct('a', 1, 'vars', 4, 'hi', 1)};
    for k = 1:size(faults, 1)
        refused(['candual:', faults{k, 1}], faults{k, 2}, @candual, small_problem(faults{k, 3:4}));
    end
    refused('candual:bincon:value', 'variable 1', @candual, struct('lb', 2, 'bincon', 1));
    refused('candual:prob:type', 'struct', @candual, eye(2));
    refused('candual:prob:empty', 'no variables', @candual, struct());
    refused('candual:prob:missing', 'prob', @candual);
end

function faults_in_pars()
    faults = {':unknownField', '"timelimit"', 'timelimit', 1
              ':gap:option', 'option gap takes', 'gap', -1
              ':gap:complex', 'pars.gap', 'gap', 1i
              ':threads:option', 'whole number', 'threads', 1.5
              ':node_engine:option', '"%s"', 'node_engine', '%s'
              ':method:value', 'global', 'method', 'local'
              ':fid:value', 'open for writing', 'fid', 99};
    for k = 1:size(faults, 1)
        refused(['candual:pars', faults{k, 1}], faults{k, 2}, @candual, small_problem(), ...
                struct(faults{k, 3:4}));
    end
    refused('candual:pars:type', 'struct', @candual, small_problem(), 3);
    refused('candual:solve:length', 'perturbation', @candual, small_problem(), ...
            quiet('method', 'dual', 'perturbation', [1, 2]));
end
