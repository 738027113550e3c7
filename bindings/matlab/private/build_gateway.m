function build_gateway(here, library, header)
    % Compiles gateway/*.c under HERE and links the static LIBRARY into private/candual_mex.

    % mkoctfile splits paths at spaces, so the build sees only plain names in a scratch folder.
    scratch = tempname();
    mkdir(scratch);
    previous = pwd();
    cleanup = onCleanup(@() leave(previous, scratch));
    sources = dir(fullfile(here, 'gateway'));
    sources = {sources(~[sources.isdir]).name};
    for file = [fullfile(here, 'gateway', sources), {library, header}]
        copyfile(file{1}, scratch);
    end
    sources = sources(endsWith(sources, '.c'));
    built = ['candual_mex.', mexext()];

    flags = link_flags();
    cd(scratch);
    if is_octave()
        [output, status] = mkoctfile('--mex', '-o', built, sources{:}, 'libcandual.a', flags{:});
        if status ~= 0
            error('candual:install:compile', 'mkoctfile could not build the gateway. %s', output);
        end
    elseif endsWith(library, '.lib')
        mex('-output', 'candual_mex', sources{:}, 'candual.lib', flags{:});
    else
        mex('-output', 'candual_mex', sources{:}, ...
            ['LINKLIBS=$LINKLIBS libcandual.a ', strjoin(flags)]);
    end
    cd(previous);

    % Another session may have the old file mapped, so it is replaced and never written over.
    target = fullfile(here, 'private', built);
    if isfile(target)
        unload();
        delete(target);
    end
    movefile(fullfile(scratch, built), target);
    rehash();
end

function flags = link_flags()
    % The system libraries that Rust needs, and the options that drop or hide its symbols.
    if ispc()
        flags = {'-lws2_32', '-luserenv', '-lntdll', '-lbcrypt', '-ladvapi32'};
    elseif ismac()
        flags = {'-Wl,-dead_strip'};
    else
        flags = {'-Wl,--gc-sections,--exclude-libs,ALL', '-lpthread', '-ldl', '-lm'};
    end
end

function unload()
    try
        candual_mex('unlock');
    catch
        % A file that does not load holds no lock.
    end
    clear('candual_mex');
end

function leave(previous, scratch)
    cd(previous);
    delete(fullfile(scratch, '*'));
    rmdir(scratch);
end
