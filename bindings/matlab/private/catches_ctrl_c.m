function answer = catches_ctrl_c()
    % Whether the gateway takes Ctrl-C during a solve, so that the call can return its best point.
    % In Octave Ctrl-C is a signal. MATLAB documents no way for a MEX file to see it.

    answer = is_octave();
end
