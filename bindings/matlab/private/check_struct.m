function value = check_struct(value, label, known)
    % One struct with all the KNOWN fields, absent ones as [].

    if ~isstruct(value) || ~isscalar(value)
        refuse(label, 'type', 'must be one struct, not a %s %s', shape(value), class(value));
    end
    value = check_fields(value, label, known);
end
