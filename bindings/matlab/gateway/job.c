/* The one solve that may be running, and Ctrl-C while it does. */

#define _XOPEN_SOURCE 700

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "gateway.h"

/* Short enough that the log and Ctrl-C feel immediate. The end of a solve is seen at once. */
#define WAIT_SECONDS 0.05

static candual_job *job;
static int catches_ctrl_c;
static volatile sig_atomic_t ctrl_c;

#ifdef _WIN32

static void (*hosts_handler)(int);

/* Windows drops a handler when it calls it, so this one installs itself again. */
static void on_ctrl_c(int signal_number) {
    signal(signal_number, on_ctrl_c);
    ctrl_c = 1;
}

static void take_ctrl_c(void) { hosts_handler = signal(SIGINT, on_ctrl_c); }
static void return_ctrl_c(void) { signal(SIGINT, hosts_handler); }

#else

static struct sigaction hosts_action;
static sigset_t hosts_mask;

static void on_ctrl_c(int signal_number) {
    (void)signal_number;
    ctrl_c = 1;
}

static void take_ctrl_c(void) {
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = on_ctrl_c;
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGINT);
    sigaction(SIGINT, &action, &hosts_action);
    /* Octave blocks the signal and has a thread that waits for it, which no handler would see. */
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, &hosts_mask);
}

static void return_ctrl_c(void) {
    pthread_sigmask(SIG_SETMASK, &hosts_mask, NULL);
    sigaction(SIGINT, &hosts_action, NULL);
}

#endif

int job_exists(void) {
    return job != NULL;
}

void job_start(int dual, int catch_ctrl_c) {
    job_discard();
    check(candual_job_new(held.problem, held.options, &job), "solve");
    catches_ctrl_c = catch_ctrl_c;
    ctrl_c = 0;
    if (catch_ctrl_c) {
        take_ctrl_c();
    }
    candual_code code = (dual ? candual_job_solve_dual : candual_job_solve)(job);
    if (code != CANDUAL_OK) {
        job_discard();
    }
    check(code, "solve");
}

int job_wait(mxArray **text) {
    int32_t has_ended = 1;
    const char *line;
    size_t length = 0;
    char *lines = mxCalloc(1, 1);
    if (job) {
        if (ctrl_c) {
            candual_job_stop(job);
        }
        check(candual_job_wait(job, WAIT_SECONDS, &has_ended), "solve");
        while (candual_job_next_line(job, &line) == CANDUAL_OK && line) {
            size_t added = strlen(line);
            lines = mxRealloc(lines, length + added + 2);
            memcpy(lines + length, line, added);
            memcpy(lines + length + added, "\n", 2);
            length += added + 1;
        }
    }
    *text = mxCreateString(lines);
    mxFree(lines);
    return !has_ended;
}

void job_finish(void) {
    candual_job_stop(job);
    candual_code code = candual_job_get_result(job, &held.result);
    job_discard();
    check(code, "solve");
}

void job_discard(void) {
    candual_job_free(job);
    if (job && catches_ctrl_c) {
        return_ctrl_c();
    }
    job = NULL;
}
