function require_arguments(count, names)
    % Refuses a call that has fewer arguments than NAMES, and names the first one missing.

    if count < numel(names)
        refuse(names{count + 1}, 'missing', 'is missing: the arguments are %s', ...
               strjoin(names, ', '));
    end
end
