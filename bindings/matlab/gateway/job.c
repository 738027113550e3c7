/* A solve on a thread of its own. That thread never calls the MEX API: it leaves its log and its
 * outcome here, and the host's thread collects them. */

#define _XOPEN_SOURCE 700

#include <stdlib.h>
#include <string.h>

#include "gateway.h"
#include "platform.h"

/* Short enough that the log and Ctrl-C feel immediate. The end of a solve is seen at once. */
#define WAIT_MILLISECONDS 50

typedef struct {
    /* The host's thread alone writes these. */
    int exists, dual, catches_ctrl_c;
    /* The solving thread has these until it is joined. */
    handles own;
    candual_code code;
    char *message;
    /* Under the lock. */
    int stop, done;
    char *log;
    size_t log_length;
} job_state;

static job_state job;
static volatile sig_atomic_t ctrl_c;

static void on_ctrl_c(int signal_number) {
    (void)signal_number;
    ctrl_c = 1;
}

static void on_log(const char *line, void *unused) {
    size_t length = strlen(line);
    (void)unused;
    lock();
    /* Without memory for it, a line of the log is not worth the solve. */
    char *longer = realloc(job.log, job.log_length + length + 2);
    if (longer) {
        memcpy(longer + job.log_length, line, length);
        memcpy(longer + job.log_length + length, "\n", 2);
        job.log = longer;
        job.log_length += length + 1;
    }
    unlock();
}

static int32_t on_interrupt(void *unused) {
    (void)unused;
    lock();
    int stop = job.stop;
    unlock();
    return stop;
}

static void work(void) {
    job.code = (job.dual ? candual_solve_dual : candual_solve)(job.own.problem, job.own.options,
                                                               &job.own.result);
    if (job.code != CANDUAL_OK) {
        /* The library's copy ends with this thread. */
        size_t size = strlen(candual_last_error()) + 1;
        job.message = malloc(size);
        if (job.message) {
            memcpy(job.message, candual_last_error(), size);
        }
    }
    lock();
    job.done = 1;
    wake();
    unlock();
}

int job_exists(void) {
    return job.exists;
}

void job_start(int dual, int catch_ctrl_c) {
    job_discard();
    check(candual_options_set_log(held.options, on_log, NULL), "pars");
    check(candual_options_set_interrupt(held.options, on_interrupt, NULL), "pars");
    job.dual = dual;
    job.own = held;
    if (!start_thread()) {
        raise_error("solve", CANDUAL_ERROR_LIMIT, "cannot start a thread");
    }
    held = (handles){0};
    job.exists = 1;
    job.catches_ctrl_c = catch_ctrl_c;
    ctrl_c = 0;
    if (catch_ctrl_c) {
        take_ctrl_c(on_ctrl_c);
    }
}

int job_wait(mxArray **text) {
    /* Static, so that it is not lost if the host runs out of memory while copying it. */
    static char *taken;
    free(taken);
    lock();
    job.stop |= ctrl_c;
    if (job.exists && !job.done) {
        doze(WAIT_MILLISECONDS);
    }
    int running = job.exists && !job.done;
    taken = job.log;
    job.log = NULL;
    job.log_length = 0;
    unlock();
    *text = mxCreateString(taken ? taken : "");
    free(taken);
    taken = NULL;
    return running;
}

/* Ends the thread and hands its handles back to `held`. */
static void stop(void) {
    lock();
    job.stop = 1;
    unlock();
    join_thread();
    if (job.catches_ctrl_c) {
        return_ctrl_c();
    }
    held = job.own;
    job.exists = 0;
}

void job_finish(void) {
    stop();
    /* The message stays until the next job_discard, as raising an error does not return. */
    if (job.code != CANDUAL_OK) {
        raise_error("solve", job.code, job.message ? job.message : "out of memory");
    }
}

void job_discard(void) {
    if (job.exists) {
        handles callers = held;
        stop();
        release_handles();
        held = callers;
    }
    free(job.message);
    free(job.log);
    job = (job_state){0};
}
