# A solve's result, copied out of the library, and how it prints.

"""
The outcome of [`solve`](@ref) or [`solve_dual`](@ref), as plain data. Its properties include
`status`, `x`, `objective`, `bound`, `gap`, `multipliers` and the `history_…` vectors, and after
`solve_dual` also `sigma`, `x_bar`, `dual_value` and the `g_…` diagnostics of G(σ̄).
[`CanDual.fields`](@ref) lists them all. A value that is not known is `nothing`.

`status` is `:optimal`, `:infeasible` or `:unbounded` when that is proven, `:gap_open` when the
method ended without a proof, and `:time_limit`, `:node_limit` or `:interrupted` if cut short.
"""
struct Result
    names::Vector{Symbol}
    values::Vector{Any}
end

function Result(handle::Handle)
    names = [field.name for field in fields()]
    return Result(names, Any[fetch_value(:result, handle, name) for name in names])
end

Base.propertynames(result::Result, private::Bool = false) = Tuple(getfield(result, :names))

function Base.getproperty(result::Result, name::Symbol)
    names = getfield(result, :names)
    k = findfirst(==(name), names)
    k === nothing && refuse(:field, "unknown field $name; the fields are $(join(names, ", "))")
    return getfield(result, :values)[k]
end

function Base.show(io::IO, result::Result)
    objective = repr(result.objective)
    return print(io, "Result($(result.status), objective: $objective, bound: $(result.bound))")
end

function Base.show(io::IO, ::MIME"text/plain", result::Result)
    print(io, "CanDual.Result: ", result.status)
    brief = IOContext(io, :compact => true, :limit => true)
    for name in propertynames(result)
        value = getproperty(result, name)
        if value in (nothing, result.status) || startswith(String(name), "history_")
            continue
        end
        print(io, "\n  ", rpad(name, 22))
        print(value isa Vector ? brief : io, value)
    end
end
