function check_length(value, label, count)
    % Refuses VALUE unless it is a row or a column of COUNT entries.

    if numel(value) == count && isvector(value)
        return
    elseif count == 1
        refuse(label, 'size', 'must be a scalar, not %s', shape(value));
    end
    refuse(label, 'size', 'must be a vector of %d entries, not %s', count, shape(value));
end
