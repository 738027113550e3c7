function settings = to_settings(pars, choices)
    % Splits PARS into fid, method (one of CHOICES) and the options that go to the library by name.

    if isempty(pars)
        pars = struct();
    end
    lists = gateway('describe');
    names = {lists.options.name};
    pars = check_struct(pars, 'pars', [{'fid', 'method'}, names]);
    settings.method = check_word(pars.method, 'pars.method', choices);
    settings.fid = check_vector(pars.fid, 'pars.fid', 1, 1);
    if settings.fid ~= 0 && ~is_writable(settings.fid)
        refuse('pars.fid', 'value', 'must be 0, 1, 2 or a file open for writing, not %g', ...
               settings.fid);
    end

    settings.options = struct();
    for name = names
        value = pars.(name{1});
        label = ['pars.', name{1}];
        if isempty(value)
            continue
        elseif ischar(value) || isa(value, 'string')
            value = check_text(value, label);
            if any(strcmp(name{1}, {'proof', 'checkpoint', 'resume'}))
                value = check_path(value);
            end
        elseif ~isa(value, 'int64') || ~isscalar(value)
            % An int64 goes as it is, because a double would round a large seed.
            value = check_vector(value, label, numel(value), [], [-Inf, Inf]);
        end
        settings.options.(name{1}) = value;
    end
end

function answer = is_writable(fid)
    answer = fid == 1 || fid == 2;
    if ~answer && fid > 2 && fid == fix(fid)
        [~, mode] = fopen(fid);
        answer = any(ismember('wa+', lower(mode)));
    end
end
