# Calling the C ABI: error codes become exceptions, and pointers get an owner.

"""
    CanDualError(code, message)

A refused call. `code` names the kind of fault: `:index`, `:length`, `:value`, `:option`, `:parse`,
`:unsupported`, `:limit`, `:io`, `:proof`, or `:internal` for a fault in candual itself. The problem
is unchanged and can still be used.
"""
struct CanDualError <: Exception
    code::Symbol
    message::String
end

Base.showerror(io::IO, e::CanDualError) = print(io, "CanDualError (", e.code, "): ", e.message)

refuse(code, message) = throw(CanDualError(code, message))

entry_point(name) = Libdl.dlsym(library(), name)

function check(code)
    code == 0 && return nothing
    message = unsafe_string(ccall(entry_point(:candual_last_error), Cstring, ()))
    name = unsafe_string(ccall(entry_point(:candual_code_name), Cstring, (Int32,), code))
    return refuse(Symbol(name), message)
end

# `@checked f(a::A, b::B)` calls the library's `f` and throws unless that returns CANDUAL_OK.
# `$f` stands for the function whose name the variable `f` holds.
macro checked(call)
    name, arguments = call.args[1], call.args[2:end]
    name = name isa Symbol ? QuoteNode(name) : name.args[1]
    values = [argument.args[1] for argument in arguments]
    types = [argument.args[2] for argument in arguments]
    return esc(:(check(ccall(entry_point($name), Int32, ($(types...),), $(values...)))))
end

# Owns one object of the library. `ccall` keeps a Handle alive until it returns, because it is
# the Handle, not its pointer, that `cconvert` gives back.
mutable struct Handle
    pointer::Ptr{Cvoid}
    # Looked up in advance, as a finalizer must not wait for a lock.
    destructor::Ptr{Cvoid}
end

Base.cconvert(::Type{Ptr{Cvoid}}, handle::Handle) = handle
Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer

# `create` receives the place for the new pointer.
function new_handle(create, destructor::Symbol)
    handle = finalizer(release, Handle(C_NULL, entry_point(destructor)))
    place = Ref(C_NULL)
    # Ctrl-C must not come between making the object and giving it an owner.
    disable_sigint() do
        create(place)
        handle.pointer = place[]
    end
    return handle
end

function release(handle::Handle)
    owned, handle.pointer = handle.pointer, C_NULL
    return ccall(handle.destructor, Cvoid, (Ptr{Cvoid},), owned)
end

# `getter` receives the (buffer, capacity, length) that each text getter of the library takes.
function fetch_text(getter)
    count = Ref{Int64}(0)
    getter(C_NULL, 0, count)
    bytes = Vector{UInt8}(undef, count[] + 1)
    getter(bytes, length(bytes), count)
    return String(resize!(bytes, count[]))
end

"""
    CanDual.version()

The version of the library that is loaded.
"""
version() = VersionNumber(unsafe_string(ccall(entry_point(:candual_version), Cstring, ())))

# Checked before anything changes, so that a name that C cannot take leaves the problem as it was.
function as_name(name)
    text = string(name)
    isvalid(text) && !('\0' in text) && return text
    return refuse(:value, "the name $(repr(text)) is not UTF-8 without zero bytes")
end
