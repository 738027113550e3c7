function info = add_canonical_dual(info, model, settings)
    % Adds sigma and the diagnostics of G(sigma) to the result of a search, in the time it left.

    if ~any(strcmp(info.status, {'optimal', 'gap_open', 'node_limit'}))
        return
    end
    if isfield(settings.options, 'time_limit')
        settings.options.time_limit = max(double(settings.options.time_limit) - info.seconds, 0);
    end
    if isfield(settings.options, 'proof')
        % The dual's proof is the weaker one, and must not replace the search's.
        settings.options = rmfield(settings.options, 'proof');
    end
    fid = settings.fid;
    settings.fid = 0;
    say(fid, 'Solving the canonical dual for sigma. pars.method = ''global'' skips this.');

    % However the second solve ends, candual_last must give the point that the search found.
    guard = onCleanup(@() latest_result(info));
    try
        dual = run_solver(model, settings, true);
    catch failure
        if isempty(regexp(failure.identifier, ':(limit|unsupported)$', 'once'))
            rethrow(failure);
        end
        say(fid, ['sigma is empty: ', failure.message]);
        return
    end
    if any(strcmp(dual.status, {'time_limit', 'interrupted'}))
        say(fid, ['sigma is empty: the dual ended with the status ', dual.status]);
        return
    end
    lists = gateway('describe');
    for field = lists.fields([lists.fields.dual_only])
        info.(field.name) = dual.(field.name);
    end
    clear('guard');
    latest_result(info);
end

function say(fid, line)
    if fid ~= 0
        fprintf(fid, '%s\n', line);
    end
end
