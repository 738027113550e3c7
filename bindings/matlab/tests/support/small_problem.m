function prob = small_problem(varargin)
    % A nonconvex problem with every kind of row, and with the given fields replaced.
    % Its optimum is -8 at (2, 1, 1), where the first row of each kind is active.

    prob = struct('H', [-2 0 0; 0 0 0; 0 0 2], 'f', [0; -2; -4], 'r', 1, ...
                  'Aineq', [0 1 0; 1 1 1], 'bineq', [1; 9], 'Aeq', [0 0 1], 'beq', 1, ...
                  'lb', [0; 0; 0], 'ub', [3; 3; 3]);
    prob.qc = struct('Q', diag([2 0 0]), 'a', [0; 1; 0], 'hi', 5);
    for k = 1:2:nargin
        prob.(varargin{k}) = varargin{k + 1};
    end
end
