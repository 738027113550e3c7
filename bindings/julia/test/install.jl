# `Pkg.add` from a repository ends in a working solver, built from the installed commit. A script
# stands in for cargo: it notes which sources it was given, and delivers the library under test.

mktempdir() do folder
    repository, depot, bin = (mkpath(joinpath(folder, name)) for name in ("repo", "depot", "bin"))
    builds = touch(joinpath(folder, "builds"))
    git(words::Cmd) = run(`git -C $repository -c user.name=Test -c user.email=test@example.invalid
        -c commit.gpgsign=false -c tag.gpgsign=false $words`)

    function commit(label::String)
        write(joinpath(repository, "Cargo.toml"), "$label\n")
        git(`add --all`)
        git(`commit --quiet --message $label`)
    end

    # Returns the standard error. The depot has an empty registry, so Pkg downloads nothing.
    function julia(environment::String, code::String; fails::Bool = false)
        command = `$(Base.julia_cmd()) --startup-file=no --compile=min
            --project=$(joinpath(folder, environment)) --eval $code`
        errors = joinpath(folder, "errors")
        succeeded = withenv(
            () -> success(pipeline(command; stderr = errors)),
            "JULIA_DEPOT_PATH" => join([depot; DEPOT_PATH[2:end]], ':'),
            "JULIA_LOAD_PATH" => "@:@stdlib", "JULIA_PKG_SERVER" => "",
            "JULIA_PKG_OFFLINE" => "true",
            "CANDUAL_LIBRARY_DIR" => nothing, "PATH" => "$bin:$(ENV["PATH"])",
        )
        succeeded || fails || error(read(errors, String))
        return read(errors, String)
    end
    write(
        joinpath(mkpath(joinpath(depot, "registries", "Empty")), "Registry.toml"),
        """
        name = "Empty"
        uuid = "0b9c1a52-7d3e-4f60-9a11-5c2e8d4b7f03"
        repo = ""
        [packages]
        """,
    )

    cargo = joinpath(bin, "cargo")
    working_cargo = """
        #!/bin/sh
        cat Cargo.toml >>'$builds'
        mkdir -p target/release
        cp '$(CanDual.Libdl.dlpath(CanDual.library()))' target/release/$(CanDual.FILE_NAME)
        """
    write(cargo, working_cargo)
    chmod(cargo, 0o755)

    add(revision::String) = """
        import Pkg
        Pkg.add(url = $(repr("file://$repository")), rev = "$revision", subdir = "bindings/julia")
        """
    solves = """
        using CanDual
        @assert solve(Problem(fill(-2, 1, 1); lower = -1, upper = 2)).objective ≈ -4
        """

    package = mkpath(joinpath(repository, "bindings", "julia"))
    for name in ("Project.toml", "src", "ext")
        cp(joinpath(@__DIR__, "..", name), joinpath(package, name))
    end
    git(`init --quiet`)
    git(`symbolic-ref HEAD refs/heads/trunk`)
    commit("first")
    git(`tag --annotate --message release release`)
    commit("second")

    @testset "a branch gets its tip, and keeps it when other Julia files follow" begin
        julia("branch", add("trunk"))
        write(joinpath(package, "NEWS"), "")
        commit("third")
        julia("later", add("trunk") * solves)
        julia("branch", solves)
        @test readlines(builds) == ["third", "second"]
    end

    @testset "a tag gets its own Rust, though the Julia files are the same" begin
        write(cargo, "#!/bin/sh\nexit 1\n")
        @test occursin("Could not build", julia("tag", add("release") * solves; fails = true))
        write(cargo, working_cargo)
        julia("tag", solves)
        @test readlines(builds) == ["third", "second", "first"]
    end

    @testset "nothing is built twice, even without Pkg's clone" begin
        rm(joinpath(depot, "clones"); recursive = true)
        julia("branch", solves)
        @test length(readlines(builds)) == 3
    end

    @testset "only the libraries remain, outside the package" begin
        files(path) = [name for (_, _, names) in walkdir(joinpath(depot, path)) for name in names]
        @test files(joinpath("candual", Sys.MACHINE)) == fill(CanDual.FILE_NAME, 3)
        @test all(name -> endswith(name, r"\.jl|\.toml|NEWS|\.TAG"), files("packages"))
    end
end
