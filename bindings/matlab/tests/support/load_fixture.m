function prob = load_fixture(name)
    % A problem of tests/hosts/problems, with its linear rows in Aineq and the others in qc.

    fid = fopen(in_checkout('tests', 'hosts', 'problems', [name, '.txt']));
    closer = onCleanup(@() fclose(fid));
    next = @(rows, columns) fscanf(fid, '%f', [columns, rows])';
    n = next(1, 1);
    m = next(1, 1);
    prob = struct('Aineq', [], 'bineq', [], 'qc', {{}});
    prob.lb = next(1, n);
    prob.ub = next(1, n);
    prob.H = next(n, n);
    prob.f = next(1, n);
    prob.r = next(1, 1);
    for k = 1:m
        Q = next(n, n);
        a = next(1, n);
        hi = next(1, 1);
        if any(Q(:))
            prob.qc{end + 1} = struct('Q', Q, 'a', a, 'hi', hi);
        else
            prob.Aineq(end + 1, :) = a;
            prob.bineq(end + 1) = hi;
        end
    end
end
