function [low, high] = check_limits(low, high, low_label, high_label, count)
    % COUNT lower and upper limits as columns. [] stands for no limit.

    low = check_vector(low, low_label, count, -Inf, -Inf);
    high = check_vector(high, high_label, count, Inf, Inf);
    crossed = find(low > high, 1);
    if ~isempty(crossed)
        refuse(low_label, 'value', 'is above %s in entry %d: %.15g > %.15g', ...
               high_label, crossed, low(crossed), high(crossed));
    end
end
