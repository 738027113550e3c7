# Finds, builds and loads libcandual. This happens at the first call and not at `using`, so that
# precompiling a package that depends on this one never starts cargo.

const LIBRARY = Ref(C_NULL)
const LOADING = ReentrantLock()
const FILE_NAME = (Sys.iswindows() ? "candual." : "libcandual.") * Libdl.dlext

function library()
    LIBRARY[] == C_NULL || return LIBRARY[]
    return lock(LOADING) do
        if LIBRARY[] == C_NULL
            LIBRARY[] = Libdl.dlopen(find_library(dirname(dirname(dirname(@__DIR__)))))
        end
        LIBRARY[]
    end
end

# In order: CANDUAL_LIBRARY_DIR, the checkout at `root`, and an installed copy.
function find_library(root)
    folder = get(ENV, "CANDUAL_LIBRARY_DIR", "")
    if !isempty(folder)
        file = joinpath(folder, FILE_NAME)
        isfile(file) || error("CANDUAL_LIBRARY_DIR is $folder, but there is no $FILE_NAME in it")
        return file
    end
    if isfile(joinpath(root, "Cargo.toml")) && isfile(joinpath(root, "include", "candual.h"))
        file = build_checkout(root)
        isfile(file) && return file
    end
    file = Libdl.find_library([FILE_NAME], installed_folders())
    isempty(file) || return file
    return error(
        "found no $FILE_NAME, and no checkout and cargo to build it with. Install Rust and " *
        "Pkg.develop this package from a checkout, or name the folder in CANDUAL_LIBRARY_DIR",
    )
end

function build_checkout(root)
    file = joinpath(root, "target", "release", FILE_NAME)
    # An editor started from a desktop icon often lacks rustup's folder on its PATH.
    cargo = Sys.which("cargo") === nothing ? joinpath(homedir(), ".cargo", "bin", "cargo") : "cargo"
    if Sys.which(cargo) !== nothing && mtime(file) < last_change(root)
        @info "Building libcandual with cargo. The first time takes a few minutes."
        run(Cmd(`$cargo build --release --lib --target-dir target`; dir = root))
        # Where cargo found nothing to do, the next session need not ask it again.
        touch(file)
    end
    return file
end

function last_change(root)
    folders = walkdir(joinpath(root, "src"))
    sources = [joinpath(folder, name) for (folder, _, names) in folders for name in names]
    return maximum(mtime, [joinpath(root, "Cargo.toml"); sources])
end

function installed_folders()
    Sys.which("pkg-config") === nothing && return String[]
    success(`pkg-config --exists candual`) || return String[]
    return String[readchomp(`pkg-config --variable=libdir candual`)]
end
