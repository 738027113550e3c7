function [target, name] = rust_target(arch, compiler)
    % The Rust target that a MEX file can link, and the name of its static library. ARCH describes
    % the running MATLAB or Octave, which may be an Intel one on Apple silicon. COMPILER names the
    % MEX compiler. The target is empty where cargo's own is right.

    [target, name] = deal('', 'libcandual.a');
    processor = 'x86_64';
    if ~isempty(regexp(arch, 'maca64|aarch64|arm64', 'once'))
        processor = 'aarch64';
    end
    if ~isempty(regexp(arch, '^mac|darwin', 'once'))
        target = [processor, '-apple-darwin'];
    elseif isempty(regexp(arch, '^win|mingw', 'once'))
        return
    elseif ~isempty(regexpi([arch, ' ', compiler], 'mingw', 'once'))
        target = [processor, '-pc-windows-gnu'];
    else
        [target, name] = deal([processor, '-pc-windows-msvc'], 'candual.lib');
    end
end
