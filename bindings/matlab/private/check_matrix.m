function value = check_matrix(value, label, rows, columns)
    % VALUE as a sparse ROWS-by-COLUMNS matrix of finite doubles. [] stands for zero.

    if isempty(value)
        value = sparse(rows, columns);
        return
    end
    value = check_numbers(value, label, []);
    if ~ismatrix(value) || size(value, 1) ~= rows || size(value, 2) ~= columns
        refuse(label, 'size', 'must be %d-by-%d, not %s', rows, columns, shape(value));
    end
    value = sparse(value);
end
