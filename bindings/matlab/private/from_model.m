function prob = from_model(model)
    % The struct that candual takes, from the gateway's layout. The inverse of to_model.

    % A sparse n-by-n matrix stores n column starts however empty it is, so beyond this size each
    % row gets a matrix over its own variables.
    FULL_SIZE_LIMIT = 1000;

    n = numel(model.lb);
    m = numel(model.lo);
    senses = {'min', 'max'};
    prob = struct('name', model.name, 'sense', senses{model.maximize + 1}, ...
                  'H', sparse(model.H(:, 1), model.H(:, 2), model.H(:, 3), n, n), ...
                  'f', model.f, 'r', model.r, 'lb', model.lb, 'ub', model.ub, ...
                  'intcon', find(model.integer), 'x0', model.x0, 'varnames', {model.varnames});

    linear = split_by_row(model.linear, m);
    products = split_by_row(model.products, m);
    [Q, a, vars] = deal(cell(m, 1));
    for k = 1:m
        terms = size(linear{k}, 1);
        index = [linear{k}(:, 1); products{k}(:, 1); products{k}(:, 2)];
        count = n;
        if n > FULL_SIZE_LIMIT && ~isempty(index)
            [vars{k}, ~, index] = unique(index);
            count = numel(vars{k});
        end
        a{k} = sparse(index(1:terms), 1, linear{k}(:, 2), count, 1);
        if ~isempty(products{k})
            pairs = reshape(index(terms + 1:end), [], 2);
            Q{k} = sparse(pairs(:, 1), pairs(:, 2), products{k}(:, 3), count, count);
        end
    end
    prob.qc = struct('Q', Q, 'a', a, 'lo', num2cell(model.lo), 'hi', num2cell(model.hi), ...
                     'vars', vars, 'name', model.rownames);
    if ~isempty(model.formula)
        prob.formula = model.formula;
    end
    if ~all(cellfun('isempty', model.formulas))
        [prob.qc.formula] = model.formulas{:};
    end
end

function parts = split_by_row(terms, m)
    counts = full(sparse(terms(:, 1), 1, 1, m, 1));
    parts = mat2cell(terms(:, 2:end), counts, size(terms, 2) - 1);
end
