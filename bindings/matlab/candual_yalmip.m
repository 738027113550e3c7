function diagnostics = candual_yalmip(constraints, objective, pars)
    % CANDUAL_YALMIP  Solve a YALMIP model to global optimality.
    %   diagnostics = candual_yalmip(constraints, objective, pars) takes the place of
    %   YALMIP's OPTIMIZE. It minimises OBJECTIVE and assigns the variables, so that
    %   VALUE works. They are NaN if no point was found. Any argument may be [].
    %
    %   The model may have inequalities, equalities, second-order cones, and integer and
    %   binary variables. Its expressions may use products, whole and half powers,
    %   division, sqrt, abs, min, max and the norms of vectors. Anything else raises the
    %   error candual:model:unsupported, which names it.
    %
    %   PARS is as for CANDUAL, and pars.warmstart = 1 starts from the variables'
    %   current values. Of a struct from SDPSETTINGS, verbose and warmstart count.
    %
    %   DIAGNOSTICS has YALMIP's fields. diagnostics.solveroutput is CANDUAL's INFO, with
    %   the bound and the gap. diagnostics.problem is 0 for a proven optimum, 1 infeasible,
    %   2 unbounded, 3 stopped by a limit, 5 ended with an open gap, and 16 interrupted.
    %
    %   Example:
    %     x = sdpvar(3, 1);
    %     candual_yalmip([1 <= x <= 2, sum(x) == 5], x(1)^2 * x(2) / x(3));
    %     value(x)
    %
    %   See also CANDUAL.

    require_arguments(nargin, {'constraints'});
    if nargin < 2
        objective = [];
    end
    if nargin < 3
        pars = [];
    end
    if ~exist('yalmip', 'file')
        error('candual:install:yalmip', 'YALMIP is not on the path.');
    end
    started = tic();
    [pars, warmstart] = own_settings(pars);
    [prob, variables] = from_yalmip(constraints, objective);
    if warmstart && ~isempty(variables)
        prob.x0 = value(recover(variables));
        prob.x0(isnan(prob.x0)) = 0;
    end
    [x, ~, info] = candual(prob, pars);
    if isempty(x)
        x = NaN(numel(variables), 1);
    end
    if ~isempty(variables)
        assign(recover(variables), x);
    end

    code = problem_code(info.status);
    diagnostics = struct('yalmipversion', yalmip('version'), 'matlabversion', version(), ...
                         'yalmiptime', toc(started) - info.seconds, 'solvertime', info.seconds, ...
                         'info', yalmiperror(code, 'CANDUAL'), 'problem', code, ...
                         'solveroutput', info);
end

function [pars, warmstart] = own_settings(pars)
    warmstart = isfield(pars, 'warmstart') && isequal(pars.warmstart, true);
    if isempty(pars)
        pars = struct();
    elseif all(isfield(pars, {'solver', 'verbose'}))
        pars = struct('fid', double(pars.verbose > 0));
    elseif isfield(pars, 'warmstart')
        pars = rmfield(pars, 'warmstart');
    end
    if isstruct(pars) && isscalar(pars) && ~isfield(pars, 'method')
        pars.method = 'global';
    end
end

function code = problem_code(status)
    codes = struct('optimal', 0, 'infeasible', 1, 'unbounded', 2, 'gap_open', 5, 'interrupted', 16);
    code = 3;
    if isfield(codes, status)
        code = codes.(status);
    end
end
