# The two solves.

"""
    solve(problem; verbose = false, log, interrupt, options...)

Find the global optimum and prove it. Return a [`Result`](@ref CanDual.Result). Infeasibility is a
status, not an exception.

The options include `gap`, `time_limit`, `node_limit` and `threads`; [`CanDual.options`](@ref) lists
them all. `verbose = true` prints the log, and `log` sends it to an `IO` or, line by line, to a
function. `interrupt` is a function of no arguments that is asked many times a second, and returns
`true` to stop.

Ctrl-C stops the solve too, with the status `:interrupted` and the best point and bound so far. An
exception in `log` or `interrupt` stops it and is then rethrown.

```julia
result = solve(problem; time_limit = 10, threads = 2)
result.status, result.x, result.objective, result.bound
```
"""
solve(problem::Problem; keywords...) = run_solver(:candual_job_solve, problem; keywords...)

"""
    solve_dual(problem; keywords...)

Solve the canonical dual alone, with no branching, and recover a feasible point from it. The
[`Result`](@ref CanDual.Result) also has `sigma`, `x_bar`, `dual_value` and the diagnostics of G.
Its status is `:gap_open` where the dual has a gap. The keywords are those of [`solve`](@ref).
"""
solve_dual(problem::Problem; keywords...) =
    run_solver(:candual_job_solve_dual, problem; keywords...)

function run_solver(
    start, problem; verbose::Bool = false, log = verbose ? stdout : nothing, interrupt = nothing,
    keywords...,
)
    settings = new_options()
    for (name, value) in keywords
        set_option(settings, name, value)
    end
    job = new_handle(:candual_job_free) do place
        @checked candual_job_new(problem::Ptr{Cvoid}, settings::Ptr{Cvoid}, place::Ref{Ptr{Cvoid}})
    end
    finalize(settings)
    return attend(Monitor(job, log, interrupt), start)
end
