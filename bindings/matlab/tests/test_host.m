function tests = test_host()
    % The host survives Ctrl-C, "clear mex" and a fault in the library.

    tests = localfunctions();
end

function ctrl_c_returns_the_best_point()
    pars = press_ctrl_c();
    [x, ~, info] = candual(hard_problem(300), pars);
    fclose(pars.fid);
    assert(strcmp(info.status, 'interrupted') && info.exitflag == -1 && numel(x) == 300);
    near(candual(small_problem(), quiet()), [2; 1; 1]);
end

function ctrl_c_returns_the_best_point_without_blas_threads()
    % As on one core. With them, one of them may be the thread that receives the signal.
    previous = getenv('OPENBLAS_NUM_THREADS');
    setenv('OPENBLAS_NUM_THREADS', '1');
    restore = onCleanup(@() setenv('OPENBLAS_NUM_THREADS', previous));
    output = other_session('[x, ~, info] = candual(hard_problem(300), press_ctrl_c());', ...
                           'fprintf(''%s %d\n'', info.status, numel(x))');
    assert(has_text(output, 'interrupted 300'), '%s', output);
end

function ctrl_c_is_the_hosts_again_after_a_solve()
    output = other_session('candual(small_problem(), quiet());', ...
                           'kill(getpid(), 2); pause(30); disp(upper(''ignored''))', ...
                           'disp(upper(''alive''))');
    assert(has_text(output, 'ALIVE') && ~has_text(output, 'IGNORED'), '%s', output);
end

function ctrl_c_taken_by_the_host_stops_the_solve()
    % This is the way in MATLAB. A copy of the binding makes Octave go that way too.
    copyfile(fileparts(which('candual')), 'as_matlab');
    write_text('as_matlab/private/catches_ctrl_c.m', 'function answer = catches_ctrl_c()', ...
               'answer = false;', 'end');
    output = other_session('cd as_matlab', ...
                           'candual(hard_problem(300), press_ctrl_c()); disp(upper(''on''))', ...
                           '[x, ~, info] = candual_last();', ...
                           'fprintf(''%s %d\n'', info.status, numel(x))', ...
                           'fprintf(''then %g\n'', candual(struct(''H'', 1, ''f'', -4), quiet()))');
    assert(has_text(output, 'interrupted 300') && has_text(output, 'then 4') && ...
           ~has_text(output, 'ON'), '%s', output);
end

function clear_after_a_threaded_solve()
    typed = 'candual(cec_problem(''g04''), quiet(''threads'', 4)); clear mex; clear all;';
    output = other_session(['for k = 1:5, ', typed, ' end'], 'install_candual -nosave', ...
                           'disp(round(sum(candual(cec_problem(''g04''), quiet()))))');
    assert(has_text(output, 'is installed') && has_text(output, '223'), '%s', output);
end

function a_panic_is_an_error()
    setenv('CANDUAL_TEST_PANIC', '1');
    restore = onCleanup(@() setenv('CANDUAL_TEST_PANIC', ''));
    for pars = {quiet(), quiet('method', 'dual'), quiet('threads', 2)}
        refused('candual:solve:internal', 'provoked', @candual, small_problem(), pars{1});
    end
    clear('restore');
    near(candual(small_problem(), quiet()), [2; 1; 1]);
end

function only_the_entry_point_is_exported()
    file = in_checkout('bindings', 'matlab', 'private', ['candual_mex.', mexext()]);
    [~, symbols] = system(['nm --dynamic --defined-only --format=just-symbols "', file, '"']);
    assert(strcmp(strtrim(symbols), 'mexFunction'), '%s', symbols(1:min(end, 500)));
end
