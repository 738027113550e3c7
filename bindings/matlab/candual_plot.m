function lines = candual_plot(info)
    % CANDUAL_PLOT  Draw the bound and the best value of a solve over time.
    %   candual_plot(info) takes the third output of CANDUAL and draws in the current
    %   axes. The optimum lies between the two curves, which meet when it is proven.
    %   lines = candual_plot(info) returns their handles: best value, then bound.
    %
    %   See also CANDUAL.

    require_arguments(nargin, {'info'});
    needed = {'status', 'history_seconds', 'history_objective', 'history_bound'};
    if ~isstruct(info) || ~isscalar(info) || ~all(isfield(info, needed))
        refuse('info', 'type', 'must be the third output of candual');
    end
    values = [info.history_objective, info.history_bound];
    if ~any(isfinite(values(:)))
        refuse('info', 'empty', 'has no point and no bound to draw: the status is %s', info.status);
    end
    values(~isfinite(values)) = NaN;

    % Each value holds until the next record.
    record = repelem((1:size(values, 1))', 2, 1);
    seconds = info.history_seconds(record(2:end));
    values = values(record(1:end - 1), :);
    drawn = plot(seconds, values(:, 1), '-o', seconds, values(:, 2), '-s');
    set(drawn, 'LineWidth', 1.5, 'MarkerSize', 3);
    limits = xlim();
    xlim([0, limits(2)]);
    grid('on');
    xlabel('seconds');
    ylabel('objective');
    title(sprintf('candual: %s', strrep(info.status, '_', ' ')));
    % The legend takes the corner that the curves move away from.
    corners = {'northeast', 'southeast'};
    end_high = max(values(end, :)) > mean(ylim());
    legend(drawn, {'best value', 'bound'}, 'Location', corners{end_high + 1});
    if nargout > 0
        lines = drawn;
    end
end
