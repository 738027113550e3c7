function model = to_model(prob)
    % Checks PROB and lays it out for the gateway. gateway/model.c describes the layout.

    prob = check_struct(prob, 'prob', ...
                        {'H', 'f', 'r', 'formula', 'sense', 'Aineq', 'bineq', 'Aeq', 'beq', ...
                         'lb', 'ub', 'qc', 'intcon', 'bincon', 'x0', 'name', 'varnames', ...
                         'f0', 'solver', 'options'});
    % A problem struct made for quadprog, as by prob2struct, carries the last three.
    if ~isempty(prob.f0) && ~isempty(prob.r)
        refuse('prob.f0', 'value', 'is another name for prob.r: give only one of them');
    end
    if ~isempty(prob.options)
        warning('candual:options:ignored', 'prob.options is ignored: give options in pars.');
    end
    qc = constraint_array(prob.qc);
    n = count_variables(prob, qc);

    model.name = check_text(prob.name, 'prob.name');
    model.maximize = double(strcmp(check_word(prob.sense, 'prob.sense', {'min', 'max'}), 'max'));
    model.H = triplets(check_matrix(prob.H, 'prob.H', n, n));
    model.f = check_vector(prob.f, 'prob.f', n, 0);
    model.r = check_vector(prob.r, 'prob.r', 1, 0) + check_vector(prob.f0, 'prob.f0', 1, 0);
    model.formula = check_text(prob.formula, 'prob.formula');
    model = add_variables(model, prob, n);

    [Aineq, bineq] = linear_rows(prob, 'Aineq', 'bineq', n, Inf);
    [Aeq, beq] = linear_rows(prob, 'Aeq', 'beq', n, []);
    before = numel(bineq) + numel(beq);
    rows = quadratic_rows(qc, n, before);
    linear = triplets([Aineq; Aeq]');
    model.linear = [linear(:, [2, 1, 3]); rows.linear];
    model.products = rows.products;
    model.lo = [-Inf(numel(bineq), 1); beq; rows.lo];
    model.hi = [bineq; beq; rows.hi];
    model.rownames = [repmat({''}, before, 1); rows.names];
    model.formulas = [repmat({''}, before, 1); rows.formulas];
    model.counts = [numel(bineq), numel(beq), numel(qc), n];
end

function qc = constraint_array(qc)
    known = {'Q', 'a', 'lo', 'hi', 'vars', 'name', 'formula'};
    if isempty(qc)
        qc = cell2struct(cell(numel(known), 0), known, 1);
    elseif isstruct(qc)
        qc = check_fields(qc, 'prob.qc', known);
    elseif iscell(qc)
        for k = 1:numel(qc)
            qc{k} = orderfields(check_struct(qc{k}, sprintf('prob.qc{%d}', k), known));
        end
        qc = [qc{:}];
    else
        refuse('prob.qc', 'type', 'must be a struct array, not %s', class(qc));
    end
end

function n = count_variables(prob, qc)
    whole = qc(cellfun('isempty', {qc.vars}));
    n = first_size([length(prob.H), numel(prob.f), width(prob.Aineq), width(prob.Aeq), ...
                    numel(prob.lb), numel(prob.ub), cellfun('length', {whole.Q}), ...
                    cellfun('length', {whole.a}), numel(prob.x0)]);
    if n == 0
        refuse('prob', 'empty', 'has no variables: give at least one of H, f, lb and ub');
    end
end

function count = width(matrix)
    count = size(matrix, 2) * ~isempty(matrix);
end

function model = add_variables(model, prob, n)
    [model.lb, model.ub] = check_limits(prob.lb, prob.ub, 'prob.lb', 'prob.ub', n);
    binary = check_indices(prob.bincon, 'prob.bincon', n);
    model.lb(binary) = max(model.lb(binary), 0);
    model.ub(binary) = min(model.ub(binary), 1);
    outside = find(model.lb > model.ub, 1);
    if ~isempty(outside)
        refuse('prob.bincon', 'value', 'lists variable %d, whose bounds miss [0, 1]', outside);
    end
    model.integer = zeros(n, 1);
    model.integer([binary; check_indices(prob.intcon, 'prob.intcon', n)]) = 1;

    model.x0 = [];
    if ~isempty(prob.x0)
        model.x0 = check_vector(prob.x0, 'prob.x0', n, []);
    end
    model.varnames = {};
    if ~isempty(prob.varnames)
        if ~iscell(prob.varnames) && ~isa(prob.varnames, 'string')
            refuse('prob.varnames', 'type', 'must be a cell array, not %s', class(prob.varnames));
        end
        check_length(prob.varnames, 'prob.varnames', n);
        for j = n:-1:1
            model.varnames{j} = check_text(prob.varnames{j}, sprintf('prob.varnames{%d}', j));
        end
    end
end

function [A, b] = linear_rows(prob, left, right, n, infinity)
    m = size(prob.(left), 1) * ~isempty(prob.(left));
    if m == 0 && ~isempty(prob.(right))
        refuse(['prob.', left], 'missing', 'is missing, but prob.%s is given', right);
    end
    A = check_matrix(prob.(left), ['prob.', left], m, n);
    b = check_vector(prob.(right), ['prob.', right], m, [], infinity);
end
