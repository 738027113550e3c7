function value = check_numbers(value, label, infinity)
    % VALUE as real doubles, without NaN. INFINITY lists the infinite values it may hold.

    if ~isnumeric(value) && ~islogical(value)
        refuse(label, 'type', 'must be numeric, not %s', class(value));
    elseif ~isreal(value)
        refuse(label, 'complex', 'must be real, not complex');
    end
    value = double(value);
    entries = value;
    if issparse(value)
        [~, ~, entries] = find(value);
    end
    odd = entries(~isfinite(entries));
    if ~isempty(odd)
        odd = odd(~ismember(odd, infinity));
        if ~isempty(odd)
            refuse(label, 'value', 'must not contain %g', odd(1));
        end
    end
end
