function pars = quiet(varargin)
    % The given pars, with no log.

    pars = struct('fid', 0, varargin{:});
end
