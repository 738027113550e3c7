function refused(identifier, fragment, call, varargin)
    % Fails unless CALL(VARARGIN{:}) raises this identifier, with FRAGMENT in its message.

    try
        call(varargin{:});
    catch failure
        assert(strcmp(failure.identifier, identifier) && has_text(failure.message, fragment), ...
               'expected %s and "%s", got %s: %s', ...
               identifier, fragment, failure.identifier, failure.message);
        return
    end
    error('expected the error %s', identifier);
end
