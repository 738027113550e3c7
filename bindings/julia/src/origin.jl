# `Pkg.add` installs this folder without the Rust sources. This finds the commit that it came from,
# by the manifest's record and Pkg's clone of the repository.

# What a manifest records of a package from a repository. `tree` is the hash of `subdir` alone.
struct Origin
    url::String
    revision::String
    subdir::String
    tree::String
end

const MANIFEST_KEYS = ("repo-url", "repo-rev", "repo-subdir", "git-tree-sha1")

# The origin of the package in `folder`, or `nothing` if Pkg did not put it there from a repository.
function find_origin(folder::String)
    for project in filter(isfile, Base.load_path())
        manifest = Base.project_file_manifest_path(project)
        manifest === nothing && continue
        entry = manifest_entry(manifest)
        fields = [get(entry, key, "") for key in MANIFEST_KEYS]
        any(isempty, fields) && continue
        url, revision, subdir, tree = fields
        # Another environment may have another version.
        basename(folder) == Base.version_slug(Base.PkgId(CanDual).uuid, Base.SHA1(tree)) || continue
        path = normpath(joinpath(dirname(manifest), url))
        return Origin(isdir(path) ? path : url, revision, subdir, tree)
    end
    return nothing
end

# This package's `key = "text"` lines. Julia 1.5 has no TOML library.
function manifest_entry(manifest::String)
    entry, is_ours = Dict{String,String}(), false
    for line in eachline(manifest)
        startswith(line, "[") && (is_ours = strip(line) in ("[[CanDual]]", "[[deps.CanDual]]"))
        pair = match(r"^([\w-]+) = \"(.*)\"\s*$", line)
        is_ours && pair !== nothing && (entry[pair[1]] = unescape_string(pair[2]))
    end
    return entry
end

# Where Pkg keeps its clone of the repository, in each depot.
pkg_clones(origin::Origin) =
    [joinpath(depot, "clones", string(hash(origin.url))) for depot in DEPOT_PATH]

# Where a clone may keep a revision. Pkg's fetches go to the first three, so those are the newest.
const REVISION_PREFIXES = ("remotes/cache/heads/", "cache/heads/", "cache/", "remotes/origin/", "")

# The newest commit of the revision that has exactly the installed files, or `nothing`. A branch may
# have moved on since, and many commits have the same Julia files but different Rust.
function find_commit(clone::String, origin::Origin)
    isdir(clone) || return nothing
    return LibGit2.with(LibGit2.GitRepo(clone)) do repository
        for prefix in REVISION_PREFIXES
            tip = object_hash(repository, "$prefix$(origin.revision)^{commit}")
            tip === nothing && continue
            commit = newest_match(repository, tip, origin)
            commit === nothing || return commit
        end
        return nothing
    end
end

function newest_match(repository::LibGit2.GitRepo, tip::String, origin::Origin)
    subdir = rstrip(origin.subdir, '/')
    return LibGit2.with(LibGit2.GitRevWalker(repository)) do history
        sort!(history; by = LibGit2.Consts.SORT_TOPOLOGICAL | LibGit2.Consts.SORT_TIME)
        LibGit2.push!(history, LibGit2.GitHash(tip))
        for commit in history
            object_hash(repository, "$commit:$subdir") == origin.tree && return string(commit)
        end
        return nothing
    end
end

function object_hash(repository::LibGit2.GitRepo, name::String)
    try
        return LibGit2.with(string ∘ LibGit2.GitHash, LibGit2.GitObject(repository, name))
    catch failure
        failure isa LibGit2.GitError || rethrow()
        return nothing
    end
end

# Writes the files of a commit into `folder`, and changes nothing in the clone.
function export_commit(clone::String, commit::String, folder::String)
    LibGit2.with(LibGit2.GitRepo(clone)) do repository
        GC.@preserve folder LibGit2.with(LibGit2.GitCommit(repository, commit)) do files
            options = LibGit2.CheckoutOptions(
                checkout_strategy = LibGit2.Consts.CHECKOUT_FORCE |
                    LibGit2.Consts.CHECKOUT_DONT_UPDATE_INDEX,
                target_directory = Cstring(pointer(folder)),
            )
            LibGit2.checkout_tree(repository, files; options = options)
        end
    end
end
