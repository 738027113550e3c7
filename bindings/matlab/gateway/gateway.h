/* What the files of the MEX gateway share. Only the .m files call it, with checked arguments. */

#ifndef CANDUAL_GATEWAY_H
#define CANDUAL_GATEWAY_H

#include <stddef.h>
#include <stdint.h>

#include "candual.h"
#include "mex.h"

/* These short names must not meet those of the host or of another MEX file. */
#if defined(__GNUC__) && !defined(_WIN32)
#define HIDES_SYMBOLS
#pragma GCC visibility push(hidden)
#endif

/* host.c: errors and conversions. */

/* The handles of the command under way. An error leaves the MEX file at once, and the host raises
 * some by itself, so every handle lives here, where release_handles can find it. */
typedef struct {
    candual_problem *problem;
    candual_options *options;
    candual_result *result;
    candual_sdp *sdp;
    candual_proof *proof;
} handles;
extern handles held;

void release_handles(void);
/* Raises candual:<argument>:<the code's name>. */
void raise_error(const char *argument, candual_code code, const char *message);
/* Raises the library's last error unless `code` is CANDUAL_OK. */
void check(candual_code code, const char *argument);
/* Memory that the host frees when the call ends. */
void *scratch(size_t count, size_t size);
/* UTF-8, to be freed with mxFree. */
char *to_utf8(const mxArray *text);
mxArray *new_column(int64_t length);
mxArray *new_record(void);
const mxArray *get(const mxArray *record, const char *name);
/* Adds the field to `record` and returns `value`. */
mxArray *put(mxArray *record, const char *name, mxArray *value);

/* model.c and extract.c: held.problem from and to the layout that model.c describes. */
void build_problem(const mxArray *model);
mxArray *extract_problem(void);

/* sdp.c: the canonical dual of held.problem, for other solvers. */
mxArray *extract_sdp(void);

/* proof.c: the values of held.proof. */
mxArray *extract_proof(void);

/* named.c: options and results, by the library's own lists. */
void build_options(const mxArray *settings);
mxArray *extract_result(void);
mxArray *describe_library(void);

/* job.c: the solve in the background. There is at most one. */
int job_exists(void);
/* Solves held.problem with held.options. */
void job_start(int dual, int catch_ctrl_c);
/* Waits a moment. Gives the new log text and returns whether the solve still runs. */
int job_wait(mxArray **text);
/* Stops the solve, then moves its result to held.result or raises its error. */
void job_finish(void);
/* Stops the solve, if there is one, and forgets it. */
void job_discard(void);

#ifdef HIDES_SYMBOLS
#pragma GCC visibility pop
#endif

#endif
