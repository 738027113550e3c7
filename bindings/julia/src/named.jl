# Options and result fields, passed by the names in the library's own lists.

const KIND_FLAG, KIND_INTEGER, KIND_REAL, KIND_TEXT, KIND_VECTOR = 1, 2, 3, 4, 5

# `owner` is :options or :result, which have the same getters.
function fetch_value(owner, handle, name)
    getter(suffix) = Symbol(:candual_, owner, :_, suffix)
    kind, count = Ref{Int32}(0), Ref{Int64}(0)
    @checked $(getter(:describe))(
        handle::Ptr{Cvoid}, name::Cstring, kind::Ref{Int32}, count::Ref{Int64},
    )
    if kind[] in (KIND_FLAG, KIND_INTEGER)
        whole = Ref{Int64}(0)
        @checked $(getter(:get_integer))(handle::Ptr{Cvoid}, name::Cstring, whole::Ref{Int64})
        return kind[] == KIND_FLAG ? whole[] != 0 : whole[]
    elseif kind[] == KIND_REAL
        number = Ref(0.0)
        @checked $(getter(:get_real))(handle::Ptr{Cvoid}, name::Cstring, number::Ref{Float64})
        return number[]
    elseif kind[] == KIND_TEXT
        word = fetch_text() do buffer, capacity, stored
            @checked $(getter(:get_text))(
                handle::Ptr{Cvoid}, name::Cstring, buffer::Ptr{UInt8}, capacity::Int64,
                stored::Ref{Int64},
            )
        end
        return Symbol(word)
    elseif kind[] == KIND_VECTOR
        entries = zeros(count[])
        @checked $(getter(:get_vector))(
            handle::Ptr{Cvoid}, name::Cstring, entries::Ptr{Float64}, count[]::Int64,
        )
        return entries
    end
    return nothing
end

new_options() = new_handle(:candual_options_free) do place
    @checked candual_options_new(place::Ref{Ptr{Cvoid}})
end

set_option(handle, name, ::Nothing) =
    @checked candual_options_reset(handle::Ptr{Cvoid}, name::Cstring)
function set_option(handle, name, value::Integer)
    typemin(Int64) <= value <= typemax(Int64) || refuse(:option, "option $name cannot be $value")
    @checked candual_options_set_integer(handle::Ptr{Cvoid}, name::Cstring, value::Int64)
end
set_option(handle, name, value::Real) =
    @checked candual_options_set_real(handle::Ptr{Cvoid}, name::Cstring, value::Float64)
set_option(handle, name, value::Union{Symbol,AbstractString}) =
    @checked candual_options_set_text(handle::Ptr{Cvoid}, name::Cstring, as_name(value)::Cstring)
set_option(handle, name, value::AbstractVector) = @checked candual_options_set_vector(
    handle::Ptr{Cvoid}, name::Cstring, floats(name, value)::Ptr{Float64}, length(value)::Int64,
)
set_option(handle, name, value) = refuse(:option, "option $name cannot be a $(typeof(value))")

"""
    CanDual.options()

The keyword options of [`solve`](@ref) and [`solve_dual`](@ref), each as `(name, default, help)`.
"""
function options()
    defaults, name, help = new_options(), Ref{Cstring}(), Ref{Cstring}()
    return map(0:(ccall(entry_point(:candual_option_count), Int64, ()) - 1)) do k
        @checked candual_option_info(
            k::Int64, name::Ref{Cstring}, C_NULL::Ptr{Int32}, help::Ref{Cstring},
        )
        key = Symbol(unsafe_string(name[]))
        (name = key, default = fetch_value(:options, defaults, key), help = unsafe_string(help[]))
    end
end

"""
    CanDual.fields()

The properties of a [`Result`](@ref CanDual.Result), each as `(name, help)`.
"""
function fields()
    name, help = Ref{Cstring}(), Ref{Cstring}()
    return map(0:(ccall(entry_point(:candual_field_count), Int64, ()) - 1)) do k
        @checked candual_field_info(
            k::Int64, name::Ref{Cstring}, C_NULL::Ptr{Int32}, help::Ref{Cstring},
            C_NULL::Ptr{Int32},
        )
        (name = Symbol(unsafe_string(name[])), help = unsafe_string(help[]))
    end
end
