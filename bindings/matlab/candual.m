function [x, sigma, info] = candual(prob, pars)
    % CANDUAL  Find and prove the global optimum of a nonconvex quadratic program.
    %   [x, sigma, info] = candual(prob) and candual(prob, pars) solve
    %
    %       minimise    0.5*x'*H*x + f'*x + r
    %       subject to  Aineq*x <= bineq,  Aeq*x == beq,  lb <= x <= ub,
    %                   qc(k).lo <= 0.5*x'*qc(k).Q*x + qc(k).a'*x <= qc(k).hi,
    %                   x(intcon) whole numbers,  x(bincon) 0 or 1.
    %
    %   No matrix need be definite or symmetric: H stands for (H + H')/2.
    %
    %   PROB is a struct. Leave out a field, or give [], for an absent part. Arrays
    %   may be dense or sparse, and double, single, integer or logical. Vectors may
    %   be rows or columns.
    %     H, f, r        The objective: n-by-n, n entries, and a constant, which
    %                    may also be called f0, as by prob2struct.
    %     formula        Text that is added to the objective, such as 'x1^2*x2/x3', with
    %                    + - * / ^, sqrt, abs, min and max. Exponents are whole or halves.
    %     sense          'min' (the default) or 'max'.
    %     Aineq, bineq   Linear inequalities.
    %     Aeq, beq       Linear equalities.
    %     lb, ub         Bounds, which may be infinite. Variables are free by default.
    %     qc             Quadratic constraints: a struct array, or a cell array of
    %                    structs, with the fields Q, a, lo and hi. An absent limit is
    %                    infinite, and lo == hi is an equality. With the field vars,
    %                    Q and a apply to x(vars) alone. The field name labels the row,
    %                    and formula adds to it.
    %     intcon, bincon The integer and the binary variables: indices, or a logical mask.
    %     x0             A point to start from. It need not be feasible.
    %     name, varnames The problem's name, and a cell array of n names for messages.
    %
    %   PARS is an optional struct with any of these fields.
    %     fid            Where the log goes: 1 the screen (the default), 0 nowhere,
    %                    or a file from fopen.
    %     method         'global' searches until the optimum is proven. 'dual' solves
    %                    the canonical dual alone, which may leave a gap. 'both' (the
    %                    default) searches, and then solves the canonical dual in the
    %                    time that is left if you ask for SIGMA or INFO.
    %     gap, time_limit, threads, and the solver's other options.
    %                    Type candual_options for all of them, with their defaults.
    %
    %   X is the best feasible point, or [] if none was found.
    %
    %   SIGMA solves the canonical dual. It has one entry for each row of Aineq, Aeq
    %   and qc, in that order, and then one for each variable's box
    %   (x(i) - lb(i))*(x(i) - ub(i)) <= 0. It is [] if that dual was not solved.
    %
    %   INFO is a struct. A value that is not known is [].
    %     status, exitflag   'optimal'       1  X is feasible and within the gap of the bound.
    %                        'time_limit'    0  Stopped early, with the best point and bound.
    %                        'node_limit'    0  Likewise.
    %                        'interrupted'  -1  Likewise, by Ctrl-C.
    %                        'infeasible'   -2  Proven. This is a result, not an error.
    %                        'unbounded'    -3  Proven by X and the direction info.ray.
    %                        'gap_open'     -4  The method ended without a proof.
    %     objective, bound   The value at X, and a value that no feasible point beats.
    %     gap                |objective - bound| / max(1, |objective|).
    %     max_violation      The largest violation at X.
    %     multipliers        KKT multipliers at X, in the order of SIGMA.
    %     lambda             The same as quadprog gives them: ineqlin, eqlin, lower and
    %                        upper, and qc for the quadratic constraints.
    %     nodes, seconds     The work done.
    %     history_seconds, history_nodes, history_objective, history_bound
    %                        The progress over time, which candual_plot draws.
    %     dual_value, x_bar  The canonical dual's value, and the solution of G*x = F.
    %     g_cholesky, g_condition, g_min_eigenvalue, g_max_eigenvalue, g_rank
    %                        Diagnostics of G(SIGMA).
    %   candual_options describes the remaining fields.
    %
    %   Ctrl-C stops a solve. Octave returns the best point so far. MATLAB returns to
    %   the prompt, where candual_last gives that point.
    %
    %   Bad input raises an error whose identifier names the argument, such as
    %   candual:H:size, candual:lb:complex or candual:prob:unknownField.
    %
    %   Example: the point of an ellipse that is farthest from the origin.
    %     prob = struct('H', 2 * eye(2), 'sense', 'max', 'lb', [0 -5], 'ub', [5 5]);
    %     prob.qc = struct('Q', diag([2 8]), 'hi', 4);
    %     [x, sigma, info] = candual(prob, struct('fid', 0))
    %
    %   See also CANDUAL_YALMIP, CANDUAL_DUAL, CANDUAL_OPTIONS, CANDUAL_READ, CANDUAL_WRITE,
    %   CANDUAL_LIFT, CANDUAL_EVALUATE, CANDUAL_TO_SEDUMI, CANDUAL_PLOT, CANDUAL_LAST,
    %   CANDUAL_DEMO.

    require_arguments(nargin, {'prob'});
    if nargin < 2
        pars = [];
    end
    model = to_model(prob);
    settings = to_settings(pars, {'both', 'global', 'dual'});
    info = run_solver(model, settings, strcmp(settings.method, 'dual'));
    if strcmp(settings.method, 'both') && nargout > 1 && isempty(info.sigma)
        info = add_canonical_dual(info, model, settings);
    end
    x = info.x;
    sigma = info.sigma;
end
