function info = run_solver(model, settings, dual)
    % Runs one solve, the canonical dual alone if DUAL, and prints its log.
    %
    % The solve has a thread of its own while this function waits for it. So the host never runs
    % above a Rust frame, and Ctrl-C or an error can leave this function at any line.

    if gateway('busy')
        error('candual:solve:busy', 'A callback or a timer called candual during another solve.');
    end
    guard = onCleanup(@() finish(model.counts));
    gateway('start', model, settings.options, double(dual), double(catches_ctrl_c()));
    running = true;
    while running
        [running, text] = gateway('wait');
        if settings.fid ~= 0 && ~isempty(text)
            fprintf(settings.fid, '%s', text);
            if is_octave()
                fflush(settings.fid);
            end
        end
        if running && ~is_octave()
            % MATLAB's desktop shows output and notices Ctrl-C here.
            drawnow('limitrate');
        end
    end
    info = finish(model.counts);
end

function info = finish(counts)
    % Stops the solve if it still runs. A second call finds none, and does nothing.
    info = gateway('finish');
    if ~isempty(info)
        info = latest_result(add_quadprog_fields(info, counts));
    end
end

function info = add_quadprog_fields(info, counts)
    flags = struct('optimal', 1, 'interrupted', -1, 'infeasible', -2, 'unbounded', -3, ...
                   'gap_open', -4);
    info.exitflag = 0;
    if isfield(flags, info.status)
        info.exitflag = flags.(info.status);
    end
    info.lambda = [];
    if ~isempty(info.multipliers)
        parts = mat2cell(info.multipliers, counts, 1);
        info.lambda = struct('ineqlin', parts{1}, 'eqlin', parts{2}, 'qc', parts{3}, ...
                             'lower', max(-parts{4}, 0), 'upper', max(parts{4}, 0));
    end
end
