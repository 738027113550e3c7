function pars = candual_options()
    % CANDUAL_OPTIONS  List the solver's options and the fields of its result.
    %   candual_options prints each with one line of help.
    %   pars = candual_options() returns the defaults, as a struct for CANDUAL.
    %
    %   See also CANDUAL.

    lists = gateway('describe');
    if nargout > 0
        pars = cell2struct([{1}, {lists.options.default}], [{'fid'}, {lists.options.name}], 2);
        return
    end
    fprintf('candual %s\n\nOptions in pars, besides fid and method:\n', lists.version);
    for option = lists.options
        default = num2str(option.default);
        if isempty(default)
            default = 'none';
        end
        fprintf('  %-22s %s (default %s)\n', option.name, option.help, default);
    end
    fprintf('\nFields of info, besides exitflag and lambda:\n');
    for field = lists.fields
        fprintf('  %-22s %s\n', field.name, field.help);
    end
end
