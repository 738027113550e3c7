function value = check_fields(value, label, known)
    % The struct array VALUE with all the KNOWN fields, absent ones as []. Refuses any other field.

    present = isfield(value, known);
    given = fieldnames(value);
    if sum(present) < numel(given)
        unknown = given(~ismember(given, known));
        refuse(label, 'unknownField', 'has the unknown field "%s". Its fields are %s', ...
               unknown{1}, strjoin(known, ', '));
    end
    for name = known(~present)
        value(1).(name{1}) = [];
    end
end
