function answer = is_octave()
    % Whether the host is Octave, not MATLAB.

    answer = exist('OCTAVE_VERSION', 'builtin') > 0;
end
