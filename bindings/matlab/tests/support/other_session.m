function output = other_session(varargin)
    % What a new interactive Octave prints when the given lines are typed into it.

    typed = write_text(tempname(pwd()), varargin{:});
    command = 'octave-cli --quiet --no-history --interactive --path "%s" <"%s" 2>&1';
    [status, output] = system(sprintf(command, fileparts(mfilename('fullpath')), typed));
    assert(status == 0, 'Octave ended with status %d: %s', status, output);
end
