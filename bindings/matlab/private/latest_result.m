function info = latest_result(info)
    % Remembers INFO for candual_last. Without an argument, recalls it.

    persistent kept
    if nargin > 0
        kept = info;
    end
    info = kept;
end
