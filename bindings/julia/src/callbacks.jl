# Attending a solve. It runs as a job on the library's own threads, so no exception can unwind over
# it, not even the one that Julia forces after several quick presses of Ctrl-C.

# Short enough that the log and Ctrl-C feel immediate. The end of a solve is seen at once.
const WAIT_SECONDS = 0.02

mutable struct Monitor
    job::Handle
    log::Any
    interrupt::Any
    is_started::Bool
    is_stopped::Bool
    failure::Union{Nothing,Some{Any}}
end

Monitor(job::Handle, log, interrupt) = Monitor(job, log, interrupt, false, false, nothing)

# Runs the job to its result. Ctrl-C stops it, however often it is pressed. So does an exception in a
# callback, which is thrown once the job has ended.
function attend(monitor::Monitor, start::Symbol)::Result
    result::Union{Nothing,Result} = nothing
    while true
        try
            # Held back between two attempts, where nothing would catch it.
            disable_sigint() do
                while result === nothing
                    result = attempt(monitor, start)
                end
                finalize(monitor.job)
            end
            break
        catch failure
            if !(failure isa InterruptException)
                finalize(monitor.job)
                rethrow()
            end
            monitor.is_stopped = true
        end
    end
    monitor.failure === nothing || throw(something(monitor.failure))
    return result
end

function attempt(monitor::Monitor, start::Symbol)::Union{Nothing,Result}
    try
        return reenable_sigint(() -> advance(monitor, start) ? fetch_result(monitor.job) : nothing)
    catch failure
        failure isa InterruptException || rethrow()
        monitor.is_stopped = true
        return nothing
    end
end

# Serves the callbacks and waits a little. Returns whether the job has ended.
function advance(monitor::Monitor, start::Symbol)::Bool
    job, has_ended, line = monitor.job, Ref{Int32}(0), Ref{Ptr{UInt8}}(C_NULL)
    if monitor.interrupt !== nothing && !monitor.is_stopped
        shielded(() -> monitor.is_stopped = Base.invokelatest(monitor.interrupt)::Bool, monitor)
    end
    monitor.is_stopped && @checked candual_job_stop(job::Ptr{Cvoid})
    monitor.is_started || disable_sigint() do
        monitor.is_started = true
        @checked $start(job::Ptr{Cvoid})
    end
    @checked candual_job_wait(job::Ptr{Cvoid}, WAIT_SECONDS::Float64, has_ended::Ref{Int32})
    # Lets Ctrl-C arrive, and other threads collect garbage.
    GC.safepoint()
    while true
        @checked candual_job_next_line(job::Ptr{Cvoid}, line::Ref{Ptr{UInt8}})
        line[] == C_NULL && return has_ended[] != 0
        if monitor.log !== nothing && monitor.failure === nothing
            shielded(() -> write_line(monitor.log, unsafe_string(line[])), monitor)
        end
    end
end

write_line(log::IO, text::String) = println(log, text)
write_line(log, text::String) = Base.invokelatest(log, text)

function shielded(callback::Function, monitor::Monitor)::Nothing
    try
        callback()
    catch failure
        monitor.is_stopped = true
        failure isa InterruptException || (monitor.failure = Some{Any}(failure))
    end
    return nothing
end

function fetch_result(job::Handle)::Result
    handle = new_handle(:candual_result_free) do place
        @checked candual_job_get_result(job::Ptr{Cvoid}, place::Ref{Ptr{Cvoid}})
    end
    result = Result(handle)
    # The collector cannot see how much memory it holds.
    finalize(handle)
    return result
end
