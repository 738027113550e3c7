# The log and interrupt callbacks. No exception may unwind through the library, so each is caught
# here, stops the solve, and waits until the solve has returned.

mutable struct Monitor
    log::Any
    interrupt::Any
    stop::Bool
    failure::Union{Nothing,Some{Any}}
end

Monitor(log, interrupt) = Monitor(log, interrupt, false, nothing)

function shielded(callback, monitor::Monitor)
    try
        # Ctrl-C is held back during the solve. Here it can arrive, as an exception.
        reenable_sigint(callback)
    catch failure
        monitor.stop = true
        if !(failure isa InterruptException) && monitor.failure === nothing
            monitor.failure = Some{Any}(failure)
        end
    end
    return nothing
end

function on_log(line::Cstring, monitor::Monitor)
    monitor.failure === nothing || return nothing
    return shielded(monitor) do
        text = unsafe_string(line)
        monitor.log isa IO ? println(monitor.log, text) : Base.invokelatest(monitor.log, text)
    end
end

function on_interrupt(monitor::Monitor)
    shielded(monitor) do
        # Lets other threads collect garbage during a long solve.
        GC.safepoint()
        if monitor.interrupt !== nothing && !monitor.stop
            monitor.stop = Base.invokelatest(monitor.interrupt)::Bool
        end
    end
    return Int32(monitor.stop)
end

# Runs `call`, during which the callbacks of the options `settings` lead to `monitor`.
function monitored(call, settings::Handle, monitor::Monitor)
    address = pointer_from_objref(monitor)
    log = monitor.log === nothing ? C_NULL : @cfunction(on_log, Cvoid, (Cstring, Ref{Monitor}))
    interrupt = @cfunction(on_interrupt, Int32, (Ref{Monitor},))
    @checked candual_options_set_log(settings::Ptr{Cvoid}, log::Ptr{Cvoid}, address::Ptr{Cvoid})
    @checked candual_options_set_interrupt(
        settings::Ptr{Cvoid}, interrupt::Ptr{Cvoid}, address::Ptr{Cvoid},
    )
    # A callback may yield, and the library's frames below it must resume on the same thread.
    task = current_task()
    sticky, task.sticky = task.sticky, true
    outcome = try
        GC.@preserve monitor call()
    finally
        task.sticky = sticky
    end
    monitor.failure === nothing || throw(something(monitor.failure))
    return outcome
end
