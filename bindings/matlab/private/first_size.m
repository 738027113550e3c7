function count = first_size(sizes)
    % The first of SIZES that is not zero, or zero. An empty argument says nothing about a size.

    count = sum(sizes(find(sizes, 1)));
end
