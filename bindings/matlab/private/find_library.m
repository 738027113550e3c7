function [library, header] = find_library(root)
    % The static library and its header. In order: CANDUAL_LIBRARY_DIR, a build of the checkout at
    % ROOT, an earlier build of it, and an installed copy.

    [target, name] = host_target();
    folder = getenv('CANDUAL_LIBRARY_DIR');
    if isempty(folder)
        folder = build_checkout(root, target);
        if ~isfile(fullfile(folder, name))
            [status, installed] = system('pkg-config --variable=libdir candual 2>&1');
            if status ~= 0
                error('candual:install:library', ...
                      ['Found no %s, and no checkout and cargo to build it with. ', ...
                       'Install Rust, or name its folder in CANDUAL_LIBRARY_DIR.'], name);
            end
            folder = strtrim(installed);
        end
    end
    library = fullfile(folder, name);
    if ~isfile(library)
        error('candual:install:library', 'There is no %s in %s.', name, folder);
    end

    headers = fullfile({fullfile(folder, '..'), root, fullfile(folder, '..', '..')}, ...
                       'include', 'candual.h');
    headers = headers(cellfun(@isfile, headers));
    if isempty(headers)
        error('candual:install:header', 'There is no include/candual.h beside %s.', folder);
    end
    header = headers{1};
end

function [target, name] = host_target()
    if is_octave()
        [target, name] = rust_target(computer(), '');
        return
    end
    compiler = mex.getCompilerConfigurations('C', 'Selected');
    if isempty(compiler)
        error('candual:install:compile', 'MATLAB has no C compiler yet: run mex -setup C.');
    end
    [target, name] = rust_target(computer('arch'), compiler(1).ShortName);
end

function folder = build_checkout(root, target)
    folder = fullfile(root, 'target', target, 'release');
    cargo = find_cargo();
    if isempty(cargo) || ~isfile(fullfile(root, 'Cargo.toml'))
        return
    end
    fprintf('Building the library with cargo. The first time takes a few minutes.\n');
    previous = cd(root);
    restore = onCleanup(@() cd(previous));
    [command, advice] = deal([cargo, ' build --release --lib --target-dir target'], '');
    if ~isempty(target)
        command = [command, ' --target ', target];
        advice = [' If Rust lacks this target, run: rustup target add ', target];
    end
    if system(command) ~= 0
        error('candual:install:cargo', ...
              'cargo could not build the library: see its output above.%s', advice);
    end
end

function cargo = find_cargo()
    % A host started from a desktop icon often lacks rustup's folder on its PATH.
    in_home = @(home) ['"', fullfile(getenv(home), '.cargo', 'bin', 'cargo'), '"'];
    for candidate = {'cargo', in_home('HOME'), in_home('USERPROFILE')}
        cargo = candidate{1};
        [status, ~] = system([cargo, ' --version 2>&1']);
        if status == 0
            return
        end
    end
    cargo = '';
end
