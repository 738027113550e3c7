// What the C tests share. A case prints nothing unless it fails.

#ifndef SUPPORT_H
#define SUPPORT_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../hosts/fixture.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define REALS(...) ((const double[]){__VA_ARGS__})
#define INDICES(...) ((const int64_t[]){__VA_ARGS__})

#define CHECK(condition) require(condition, #condition, __FILE__, __LINE__)
void require(int holds, const char *claim, const char *file, int line);

#define NEAR(value, wanted, tolerance) require_near(value, wanted, tolerance, __FILE__, __LINE__)
void require_near(double value, double wanted, double tolerance, const char *file, int line);

// The call must fail with CANDUAL_ERROR_<code>, and its message must hold `cause`.
#define FAILS(call, code, cause) \
    require_failure(call, CANDUAL_ERROR_##code, cause, __FILE__, __LINE__)
void require_failure(candual_code code, candual_code wanted, const char *cause, const char *file,
                     int line);

// A problem of tests/hosts/problems, such as "g07".
candual_problem *fixture(const char *name);

// min x1 x2 subject to x1^2 + x2^2 <= 2, 0 <= x1 <= 2 and -2 <= x2 <= 2. It is -1 at (1, -1).
candual_problem *saddle(void);

// A hash of everything that can be read back from a problem with few variables and rows.
uint64_t fingerprint(const candual_problem *problem);

double real_field(const candual_result *result, const char *name);
candual_status status_of(const candual_result *result);

typedef candual_code solver(const candual_problem *, const candual_options *, candual_result **);
extern solver *const SOLVERS[2];

// A case gets the argument that follows its name on the command line, or NULL.
typedef void test_case(const char *argument);
test_case bad_input, by_name, callbacks, checkpoints, cycles, duality, files, jobs, many_rows,
    matrices, panic, paper, proofs, random_calls, threads;

#endif
