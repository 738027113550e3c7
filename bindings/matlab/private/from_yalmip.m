function [prob, variables] = from_yalmip(constraints, objective)
    % The struct that candual takes, and the numbers that YALMIP has for its variables.

    parts = split_constraints(constraints);
    if isempty(objective)
        objective = 0;
    elseif ~(isa(objective, 'sdpvar') || isnumeric(objective)) || ~isreal(objective) || ...
            length(objective) ~= 1
        refuse('objective', 'type', 'must be one real sdpvar expression, or []');
    end
    terms = yalmip_terms([{parts.expression}, {objective}]);
    variables = terms.variables;
    % candual takes no problem without variables.
    n = max(numel(variables), 1);

    prob = struct('Aineq', sparse(0, n), 'bineq', [], 'Aeq', sparse(0, n), 'beq', [], 'qc', {{}});
    row = as_row(terms, terms.expand(objective), n);
    [prob.H, prob.f, prob.r, prob.formula] = deal(row.Q, row.a, row.constant, row.formula);
    prob.intcon = find(ismember(variables, yalmip('intvariables')));
    prob.bincon = find(ismember(variables, yalmip('binvariables')));
    for part = parts
        switch part.kind
            case {'elementwise', 'equality'}
                prob = add_rows(prob, terms, part, n);
            case {'socc', 'vecsocp'}
                prob.qc = [prob.qc, cones(terms, part.expression)];
            case 'integer'
                prob.intcon = [prob.intcon(:); plain_variables(terms, part)];
            case 'binary'
                prob.bincon = [prob.bincon(:); plain_variables(terms, part)];
        end
    end
end

function parts = split_constraints(constraints)
    taken = {'elementwise', 'equality', 'socc', 'vecsocp', 'integer', 'binary'};
    named = {'sdp', 'a semidefinite constraint'; 'chance', 'a chance constraint'
             'meta', 'a logical constraint'; 'sos', 'a sum-of-squares constraint'
             'sos1', 'sos1'; 'sos2', 'sos2'; 'complementarity', 'complements'
             'uncertain', 'uncertain'; 'pcone', 'a power cone'};
    parts = struct('kind', {}, 'expression', {});
    if isempty(constraints)
        return
    elseif isa(constraints, 'constraint')
        constraints = lmi(constraints);
    elseif ~isa(constraints, 'lmi')
        refuse('constraints', 'type', 'must be YALMIP constraints, not %s', class(constraints));
    end
    for k = 1:length(constraints)
        one = constraints(k);
        name = named(is_of(one, named(:, 1)), 2);
        kind = taken(is_of(one, taken));
        if ~isempty(name) || isempty(kind)
            name{end + 1} = 'a constraint of this kind';
            refuse('model', 'unsupported', 'has %s as constraint %d, which candual lacks', ...
                   name{1}, k);
        end
        expression = sdpvar(one);
        if strcmp(kind{1}, 'equality') && ~isreal(expression)
            expression = [real(expression(:)); imag(expression(:))];
        end
        parts(end + 1) = struct('kind', kind{1}, 'expression', expression); %#ok<AGROW>
    end
end

function answers = is_of(constraint, kinds)
    answers = logical(cellfun(@(kind) is(constraint, kind), kinds));
end

function row = as_row(terms, coefficients, n)
    % One expression, from its constant and its coefficient for each term.
    [~, used, values] = find(coefficients(2:end));
    [used, values] = deal(used(:), values(:));
    [i, j] = deal(terms.factors(used, 1), terms.factors(used, 2));
    [linear, product] = deal(i > 0 & j == 0, j > 0);
    row.constant = full(coefficients(1));
    row.a = sparse(i(linear), 1, values(linear), n, 1);
    row.Q = sparse(i(product), j(product), 2 * values(product), n, n);
    row.formula = '';
    if any(i == 0)
        rest = sparse(1, 1 + used(i == 0), values(i == 0), 1, numel(coefficients));
        row.formula = terms.text(rest);
    end
end

function prob = add_rows(prob, terms, part, n)
    % YALMIP keeps a constraint as expression >= 0 or expression == 0.
    coefficients = terms.expand(part.expression);
    is_variable = terms.factors(:, 1) > 0 & terms.factors(:, 2) == 0;
    linear = ~any(coefficients(:, [false; ~is_variable]), 2);
    A = coefficients(linear, [false; is_variable]) * ...
        sparse(1:nnz(is_variable), terms.factors(is_variable, 1), 1, nnz(is_variable), n);
    b = full(coefficients(linear, 1));
    if strcmp(part.kind, 'equality')
        [prob.Aeq, prob.beq, upper_of] = deal([prob.Aeq; -A], [prob.beq; b], @(lo) lo);
    else
        [prob.Aineq, prob.bineq, upper_of] = deal([prob.Aineq; -A], [prob.bineq; b], @(lo) Inf);
    end
    by_column = coefficients(~linear, :)';
    rows = cell(1, size(by_column, 2));
    for k = 1:numel(rows)
        row = as_row(terms, by_column(:, k)', n);
        rows{k} = struct('Q', row.Q, 'a', row.a, 'formula', row.formula, ...
                         'lo', -row.constant, 'hi', upper_of(-row.constant));
    end
    prob.qc = [prob.qc, rows];
end

function rows = cones(terms, stacked)
    % In each column, the first entry bounds the norm of the others.
    rows = cell(1, size(stacked, 2));
    for k = 1:numel(rows)
        entries = terms.texts(stacked(:, k));
        squares = strcat(entries(2:end), '^2');
        formula = sprintf('sqrt(%s) - %s', strjoin([{'0'}, squares], '+'), entries{1});
        rows{k} = struct('formula', formula, 'hi', 0);
    end
end

function indices = plain_variables(terms, part)
    coefficients = terms.expand(part.expression);
    [~, used, values] = find(coefficients);
    factors = terms.factors(max(used - 1, 1), :);
    if any(used == 1) || any(values ~= 1) || any(sum(coefficients ~= 0, 2) ~= 1) || ...
            any(factors(:, 1) == 0) || any(factors(:, 2) > 0)
        refuse('model', 'unsupported', 'has %s() of an expression; it takes variables', part.kind);
    end
    indices = factors(:, 1);
end
