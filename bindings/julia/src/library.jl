# Finds and loads libcandual. This happens at the first call and not at `using`, so that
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

# In order: CANDUAL_LIBRARY_DIR, the checkout at `root`, the commit that Pkg installed, and an
# installed copy.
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
    file = library_of_origin()
    file === nothing || return file
    file = Libdl.find_library([FILE_NAME], installed_folders())
    isempty(file) || return file
    return error(
        "found no $FILE_NAME, and could not build it. That takes Rust's cargo, and this package " *
        "added from its repository or a checkout. Or name the folder in CANDUAL_LIBRARY_DIR",
    )
end

# A failure here still leaves an installed copy to try.
function library_of_origin()
    origin = find_origin(dirname(@__DIR__))
    origin === nothing && return nothing
    try
        return build_origin(origin)
    catch failure
        failure isa InterruptException && rethrow()
        @warn "Could not build libcandual from $(origin.url): $(sprint(showerror, failure))"
        return nothing
    end
end

function installed_folders()
    Sys.which("pkg-config") === nothing && return String[]
    success(`pkg-config --exists candual`) || return String[]
    return String[readchomp(`pkg-config --variable=libdir candual`)]
end
