function near(actual, expected, tolerance)
    % Fails unless the arrays have one size and agree to TOLERANCE, relative where above one.

    if nargin < 3
        tolerance = 1e-6;
    end
    assert(isequal(size(actual), size(expected)) && ...
           all(abs(actual(:) - expected(:)) <= tolerance * max(1, abs(expected(:)))), ...
           'got %s, expected %s', mat2str(full(actual), 10), mat2str(full(expected), 10));
end
