function prob = hard_problem(n)
    % A dense indefinite box QP. With a few hundred variables, no search ends on it.

    H = round(50 * sin((1:n)'.^2 * (1:n)));
    prob = struct('H', H + H', 'lb', -ones(n, 1), 'ub', ones(n, 1), 'x0', zeros(n, 1));
end
