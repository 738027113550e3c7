# Builds libcandual with cargo: in a checkout, or from the commit that Pkg installed.

function find_cargo()
    # An editor started from a desktop icon often lacks rustup's folder on its PATH.
    cargo = Sys.which("cargo") === nothing ? joinpath(homedir(), ".cargo", "bin", "cargo") : "cargo"
    return Sys.which(cargo) === nothing ? nothing : cargo
end

built_library(root::String) = joinpath(root, "target", "release", FILE_NAME)

function run_cargo(root::String, flags::Cmd = ``)
    @info "Building libcandual with cargo. The first time takes a few minutes."
    run(Cmd(`$(find_cargo()) build --release --lib --target-dir target $flags`; dir = root))
    return built_library(root)
end

function build_checkout(root::String)
    file = built_library(root)
    if find_cargo() !== nothing && mtime(file) < last_change(root)
        # Where cargo found nothing to do, the next session need not ask it again.
        touch(run_cargo(root))
    end
    return file
end

function last_change(root::String)
    folders = walkdir(joinpath(root, "src"))
    sources = [joinpath(folder, name) for (folder, _, names) in folders for name in names]
    return maximum(mtime, [joinpath(root, "Cargo.toml"); sources])
end

# A package's own folder is read-only, so what is built goes here.
store() = joinpath(first(DEPOT_PATH), "candual")

# The library of the installed commit, or `nothing` if that takes a cargo that is not there.
function build_origin(origin::Origin)
    spare = joinpath(store(), "clones", string(hash(origin.url)))
    for clone in [pkg_clones(origin); spare]
        commit = find_commit(clone, origin)
        commit === nothing || return build_commit(clone, commit)
    end
    find_cargo() === nothing && return nothing
    # Pkg's clone has been deleted, or another version of Julia named it differently.
    @info "Fetching the sources of libcandual from $(origin.url)"
    rm(spare; force = true, recursive = true)
    close(LibGit2.clone(origin.url, spare; isbare = true))
    commit = find_commit(spare, origin)
    commit === nothing && error("no commit of $(origin.revision) has the installed Julia files")
    return build_commit(spare, commit)
end

function build_commit(clone::String, commit::String)
    name = joinpath(Sys.MACHINE, commit, FILE_NAME)
    kept = filter(isfile, [joinpath(depot, "candual", name) for depot in DEPOT_PATH])
    isempty(kept) || return first(kept)
    find_cargo() === nothing && return nothing
    file = joinpath(store(), name)
    mkpath(dirname(file))
    # Each process builds in a folder of its own, and the library appears whole or not at all.
    mktempdir(dirname(file)) do root
        export_commit(clone, commit, root)
        library = run_cargo(root, `--locked --no-default-features`)
        isfile(file) || Base.Filesystem.rename(library, file)
    end
    return file
end
