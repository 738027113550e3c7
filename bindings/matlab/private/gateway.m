function varargout = gateway(varargin)
    % Calls the MEX file, or says how to build it.

    try
        [varargout{1:nargout}] = candual_mex(varargin{:});
    catch failure
        if ~exist(fullfile(fileparts(mfilename('fullpath')), ['candual_mex.', mexext()]), 'file')
            error('candual:install:missing', 'candual is not built yet: run install_candual.');
        end
        % Octave puts the MEX file's name in front, which means nothing to a user.
        prefix = 'candual_mex: ';
        skipped = numel(prefix) * strncmp(failure.message, prefix, numel(prefix));
        error(struct('identifier', failure.identifier, ...
                     'message', failure.message(skipped + 1:end)));
    end
end
