function program()
    % A program written against the MATLAB binding of candual 0.1.0. Never edited, only added to.

    % The problem of disc.lp.
    prob = struct('H', diag([-2, 2]), 'f', [-1; 0], 'lb', [-2; -2], 'ub', [2; 2]);
    prob.qc = struct('Q', 2 * eye(2), 'hi', 1);
    global_search(prob);
    canonical_dual(prob);
    every_field_of_a_problem();
    files();
    refused('candual:lb:size', @() candual(setfield(prob, 'lb', [1, 2, 3])));
    refused('candual:prob:unknownField', @() candual(setfield(prob, 'no_such_field', 1)));
    refused('candual:pars:unknownField', @() candual(prob, struct('no_such_option', 1)));
    refused('candual:file:io', @() candual_read('absent.lp'));
    assert(all(cellfun(@exist, {'candual_demo', 'candual_plot'})) && nargin('candual_plot') ~= 0);
end

function global_search(prob)
    pars = candual_options();
    [pars.fid, pars.gap, pars.threads, pars.node_engine, pars.method] = ...
        deal(0, 1e-6, 2, 'lp', 'both');
    [x, sigma, info] = candual(prob, pars);
    near([x; sigma; info.multipliers], [1, 0, 1.5, 0, 0, 1.5, 0, 0]);
    near([info.objective, info.bound, info.gap, info.exitflag], [-2, -2, 0, 1]);
    near([info.lambda.qc; info.lambda.lower; info.lambda.upper], [1.5, 0, 0, 0, 0]);
    assert(strcmp(info.status, 'optimal') && info.rigorous && isempty(info.ray));
    names = regexp(fileread('names.txt'), '\n(\w+) (\w+)', 'tokens');
    for k = 1:numel(names)
        [role, name] = names{k}{:};
        assert(isfield(info, name) || (strcmp(role, 'option') && isfield(pars, name)), name);
    end

    [x, sigma] = candual(prob, struct('fid', 0, 'method', 'global'));
    assert(isempty(sigma) && isequal(candual_last(), x));
    prob.lb(1) = 1.5;
    [x, ~, info] = candual(prob, struct('fid', 0));
    assert(isempty(x) && strcmp(info.status, 'infeasible') && info.exitflag == -2);
end

function canonical_dual(prob)
    [sigma, xbar, info] = candual_dual(prob.H, [1, 0], 0, {2 * eye(2)}, [], 1, prob.lb, prob.ub, ...
                                       struct('fid', 0));
    near([sigma; xbar], [1.5, 0, 0, 1, 0]);
    near([info.dual_value, info.g_condition, info.g_rank], [-2, 5, 2]);
    [~, same] = candual(prob, struct('fid', 0, 'method', 'dual'));
    near(same, sigma);
    [Pd, G, F] = candual_evaluate(prob, sigma);
    near([Pd; G(:); F], [-2, 1, 0, 0, 5, 1, 0]);
    [At, b, c, K, S] = candual_to_sedumi(prob);
    y = [1.5; 0; 0; 1];
    near([K.l; K.s; b' * y; S * y], [3, 3, -2, 1.5, 0, 0]);
    near(c - At * y, [1.5, 0, 0, 1, 0, 1, 0, 5, 0, 1, 0, 1]);
end

function every_field_of_a_problem()
    % Maximise x1*x2 + x3 + 1 subject to x1 + x2 <= 4.5, x2 = 2*x3 and x1^2 + x1 <= 9.
    prob = struct('H', sparse([1, 2], [2, 1], 1, 3, 3), 'f', [0, 0, 1], 'r', 1, 'sense', 'max', ...
                  'Aineq', [1, 1, 0], 'bineq', 4.5, 'Aeq', [0, 1, -2], 'beq', 0, ...
                  'lb', [0, 0, 0], 'ub', [5, 5, 5], 'intcon', 1, 'bincon', 3, 'x0', [0, 0, 0], ...
                  'name', 'all', 'varnames', {{'a', 'b', 'c'}});
    prob.qc = {struct('Q', 2, 'a', 1, 'lo', 0, 'hi', 9, 'vars', 1, 'name', 'square')};
    [x, ~, info] = candual(prob, struct('fid', 0));
    near([x; info.objective], [2, 2, 1, 6]);
    assert(isscalar(info.lambda.ineqlin) && isscalar(info.lambda.eqlin));
end

function files()
    candual_write(candual_read('tank.qplib'), 'out.qplib');
    tank = candual_read('out.qplib');
    assert(isequal({tank.name, tank.sense, tank.qc.name}, {'tank', 'max', 'disc', 'band'}));
    assert(isequal(tank.varnames, {'tank width'; 'count'}) && tank.qc(1).lo == -Inf);
    near([tank.H(:); tank.f; tank.r; tank.intcon], [0, 1, 1, 0, 1, 0, 3, 2]);
    near([tank.lb; tank.ub; tank.x0], [0.5, 0, 5, 4, 1, 3]);
    near([tank.qc(1).Q(:); tank.qc(2).a; tank.qc(2).lo; tank.qc(2).hi], [2, 0, 0, 2, 1, 1, 1, 6]);
    near(candual(tank, struct('fid', 0)), [sqrt(6), 2]);
    candual_write(tank, 'out.dat-s');
end

function near(values, wanted)
    assert(numel(values) == numel(wanted) && all(abs(full(values(:)) - wanted(:)) < 1e-2), ...
           '%s is not %s', mat2str(full(values)), mat2str(wanted));
end

function refused(identifier, call)
    try
        call();
    catch failure
        assert(strcmp(failure.identifier, identifier), '%s', failure.identifier);
        return
    end
    error('expected the error %s', identifier);
end
