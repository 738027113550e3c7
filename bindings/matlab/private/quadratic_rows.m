function rows = quadratic_rows(qc, n, before)
    % Checks the quadratic constraints QC and lists their terms, as rows BEFORE + 1 and onward.

    m = numel(qc);
    [linear, products, names, formulas] = deal(cell(m, 1));
    [lo, hi] = deal(zeros(m, 1));
    everything = (1:n)';
    for k = 1:m
        row = qc(k);
        label = sprintf('prob.qc(%d)', k);
        if isempty(row.lo) && isempty(row.hi)
            refuse(label, 'missing', 'needs a limit: give lo, hi or both');
        end
        [lo(k), hi(k)] = check_limits(row.lo, row.hi, [label, '.lo'], [label, '.hi'], 1);
        names{k} = check_text(row.name, [label, '.name']);
        formulas{k} = check_text(row.formula, [label, '.formula']);
        vars = everything;
        if ~isempty(row.vars)
            vars = check_indices(row.vars, [label, '.vars'], n);
        end

        % Nothing here may cost n steps for a short row, or many rows would take quadratic time.
        if ~isempty(row.Q)
            Q = triplets(check_matrix(row.Q, [label, '.Q'], numel(vars), numel(vars)));
            products{k} = [before + k + 0 * Q(:, 1), vars(Q(:, 1)), vars(Q(:, 2)), Q(:, 3)];
        end
        if ~isempty(row.a)
            a = check_numbers(row.a, [label, '.a'], []);
            check_length(a, [label, '.a'], numel(vars));
            a = triplets(a(:));
            linear{k} = [before + k + 0 * a(:, 1), vars(a(:, 1)), a(:, 3)];
        end
    end
    rows = struct('linear', vertcat(zeros(0, 3), linear{:}), ...
                  'products', vertcat(zeros(0, 4), products{:}), ...
                  'lo', lo, 'hi', hi, 'names', {names}, 'formulas', {formulas});
end
