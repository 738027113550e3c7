function entries = triplets(matrix)
    % The nonzeros of MATRIX as rows [i, j, value], column by column.

    [i, j, values] = find(matrix);
    entries = [i(:), j(:), values(:)];
end
