function prob = from_paper(A, a, a0, B, b, b0, c, d)
    % The struct that candual takes, from the paper's notation. Errors name the paper's arguments.

    if isempty(B)
        B = {};
    elseif ~iscell(B)
        B = num2cell(full(check_numbers(B, 'B', [])), [1, 2]);
    end
    n = first_size([length(A), numel(a), numel(c), numel(d), cellfun('length', B(:)')]);
    if n == 0
        refuse('A', 'empty', 'is empty, and so are a, B, c and d: there are no variables');
    end
    if isempty(b)
        b = {};
    elseif ~iscell(b)
        b = check_numbers(b, 'b', []);
        if isvector(b) && numel(b) == n
            b = b(:);
        end
        b = num2cell(check_matrix(b, 'b', n, size(b, 2)), 1);
    end
    m = first_size([numel(B), numel(b), numel(b0)]);
    B = one_per_constraint(B, 'B', m);
    b = one_per_constraint(b, 'b', m);
    b0 = check_vector(b0, 'b0', m, 0);

    prob.H = check_matrix(A, 'A', n, n);
    prob.f = -check_vector(a, 'a', n, 0);
    prob.r = -check_vector(a0, 'a0', 1, 0);
    [prob.lb, prob.ub] = check_limits(c, d, 'c', 'd', n);
    for j = 1:m
        B{j} = check_matrix(B{j}, sprintf('B{%d}', j), n, n);
        b{j} = -check_vector(b{j}, sprintf('b{%d}', j), n, 0);
    end
    prob.qc = struct('Q', B, 'a', b, 'hi', num2cell(b0));
end

function parts = one_per_constraint(parts, label, m)
    if isempty(parts)
        parts = cell(m, 1);
    elseif numel(parts) ~= m
        refuse(label, 'size', 'must have one part for each of the %d constraints, not %d', ...
               m, numel(parts));
    end
    parts = parts(:);
end
