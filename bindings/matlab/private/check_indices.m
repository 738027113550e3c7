function indices = check_indices(value, label, n)
    % A column of indices of variables, from such indices or from a logical mask.

    if isempty(value)
        indices = zeros(0, 1);
    elseif islogical(value)
        check_length(value, label, n);
        indices = find(value(:));
    else
        indices = check_vector(value, label, numel(value), []);
        wrong = indices(indices < 1 | indices > n | indices ~= fix(indices));
        if ~isempty(wrong)
            refuse(label, 'value', 'must hold indices from 1 to %d, not %g', n, wrong(1));
        end
    end
end
