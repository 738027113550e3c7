function pars = press_ctrl_c()
    % Returns pars for a solve, and has a shell send SIGINT to this process once that solve has
    % logged a line. The time limit ends a solve that takes no notice.

    file = tempname(pwd());
    pars = struct('fid', fopen(file, 'w'), 'time_limit', 60);
    waiter = 'while [ ! -s "%s" ]; do kill -0 %d || exit; sleep 0.05; done; kill -INT %d';
    system(sprintf(['(', waiter, ') >/dev/null 2>&1 &'], file, getpid(), getpid()));
end
