/* One thread, one lock, one wake-up and the Ctrl-C signal, for job.c alone. Neither macOS nor
 * every compiler that MATLAB supports on Windows has C11's threads. */

#ifndef CANDUAL_PLATFORM_H
#define CANDUAL_PLATFORM_H

#include <signal.h>

static void work(void);

#ifdef _WIN32

#include <windows.h>

static HANDLE thread;
static SRWLOCK mutex = SRWLOCK_INIT;
static CONDITION_VARIABLE ended = CONDITION_VARIABLE_INIT;
static void (*hosts_handler)(int), (*own_handler)(int);

static DWORD WINAPI thread_main(LPVOID unused) {
    (void)unused;
    work();
    return 0;
}

static int start_thread(void) {
    thread = CreateThread(NULL, 0, thread_main, NULL, 0, NULL);
    return thread != NULL;
}

static void join_thread(void) {
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
}

static void lock(void) { AcquireSRWLockExclusive(&mutex); }
static void unlock(void) { ReleaseSRWLockExclusive(&mutex); }
static void wake(void) { WakeConditionVariable(&ended); }
static void doze(long milliseconds) { SleepConditionVariableSRW(&ended, &mutex, milliseconds, 0); }

/* Windows drops a handler when it calls it, so this one installs itself again. */
static void relay_ctrl_c(int signal_number) {
    signal(SIGINT, relay_ctrl_c);
    own_handler(signal_number);
}

static void take_ctrl_c(void (*handler)(int)) {
    own_handler = handler;
    hosts_handler = signal(SIGINT, relay_ctrl_c);
}

static void return_ctrl_c(void) { signal(SIGINT, hosts_handler); }

#else

#include <pthread.h>
#include <time.h>

static pthread_t thread;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t ended = PTHREAD_COND_INITIALIZER;
static struct sigaction hosts_action;

static void *thread_main(void *unused) {
    work();
    return unused;
}

static int start_thread(void) { return pthread_create(&thread, NULL, thread_main, NULL) == 0; }
static void join_thread(void) { pthread_join(thread, NULL); }
static void lock(void) { pthread_mutex_lock(&mutex); }
static void unlock(void) { pthread_mutex_unlock(&mutex); }
static void wake(void) { pthread_cond_signal(&ended); }

static void doze(long milliseconds) {
    const long second = 1000000000;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += milliseconds * (second / 1000);
    until.tv_sec += until.tv_nsec / second;
    until.tv_nsec %= second;
    pthread_cond_timedwait(&ended, &mutex, &until);
}

static void take_ctrl_c(void (*handler)(int)) {
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, &hosts_action);
}

static void return_ctrl_c(void) { sigaction(SIGINT, &hosts_action, NULL); }

#endif
#endif
