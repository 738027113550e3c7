function [x, sigma, info] = candual_last()
    % CANDUAL_LAST  The result of the latest solve, even if Ctrl-C cut it short.
    %   [x, sigma, info] = candual_last() has the outputs of CANDUAL. In MATLAB,
    %   Ctrl-C returns to the prompt before any output is assigned, and this gives
    %   the best point and bound that had been reached.
    %
    %   See also CANDUAL.

    info = latest_result();
    if isempty(info)
        error('candual:last:none', 'Nothing has been solved yet.');
    end
    x = info.x;
    sigma = info.sigma;
end
