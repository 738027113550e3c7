// The C ABI of candual 0.1.0. Never edited, only added to.
//
// Alone, it compiles a program as that release's header did. After today's candual.h, any type,
// constant or function that has changed is a conflicting definition.

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct candual_options candual_options;
typedef struct candual_problem candual_problem;
typedef struct candual_result candual_result;
typedef struct candual_sdp candual_sdp;
typedef int32_t candual_code;
typedef int32_t candual_layout;
typedef int32_t candual_sense;
typedef int32_t candual_kind;
typedef void (*candual_log_callback)(const char *line, void *user_data);
typedef int32_t (*candual_interrupt_callback)(void *user_data);
typedef int32_t candual_status;

#ifndef CANDUAL_H
typedef struct candual_matrix {
    candual_layout layout;
    int64_t rows, columns, count;
    const double *values;
    const int64_t *row_index, *column_index;
} candual_matrix;
#endif

#define CANDUAL_OBJECTIVE -1
#define CANDUAL_OK 0
#define CANDUAL_ERROR_POINTER 1
#define CANDUAL_ERROR_INDEX 2
#define CANDUAL_ERROR_LENGTH 3
#define CANDUAL_ERROR_VALUE 4
#define CANDUAL_ERROR_OPTION 5
#define CANDUAL_ERROR_PARSE 6
#define CANDUAL_ERROR_UNSUPPORTED 7
#define CANDUAL_ERROR_LIMIT 8
#define CANDUAL_ERROR_IO 9
#define CANDUAL_ERROR_FIELD 10
#define CANDUAL_ERROR_MISSING 11
#define CANDUAL_ERROR_INTERNAL 12
#define CANDUAL_LAYOUT_ROW_MAJOR 1
#define CANDUAL_LAYOUT_COLUMN_MAJOR 2
#define CANDUAL_LAYOUT_TRIPLETS 3
#define CANDUAL_LAYOUT_CSC 4
#define CANDUAL_MINIMIZE 1
#define CANDUAL_MAXIMIZE -1
#define CANDUAL_KIND_MISSING 0
#define CANDUAL_KIND_FLAG 1
#define CANDUAL_KIND_INTEGER 2
#define CANDUAL_KIND_REAL 3
#define CANDUAL_KIND_TEXT 4
#define CANDUAL_KIND_VECTOR 5
#define CANDUAL_STATUS_OPTIMAL 1
#define CANDUAL_STATUS_INFEASIBLE 2
#define CANDUAL_STATUS_UNBOUNDED 3
#define CANDUAL_STATUS_GAP_OPEN 4
#define CANDUAL_STATUS_TIME_LIMIT 5
#define CANDUAL_STATUS_NODE_LIMIT 6
#define CANDUAL_STATUS_INTERRUPTED 7

const char *candual_version(void);
const char *candual_last_error(void);
const char *candual_code_name(candual_code);
candual_matrix candual_dense(int64_t, int64_t, const double *);
candual_matrix candual_triplets(int64_t, int64_t, int64_t, const int64_t *, const int64_t *,
    const double *);
candual_matrix candual_csc(int64_t, int64_t, int64_t, const int64_t *, const int64_t *,
    const double *);
candual_code candual_problem_new(int64_t, candual_problem **);
candual_code candual_problem_copy(const candual_problem *, candual_problem **);
void candual_problem_free(candual_problem *);
candual_code candual_problem_set_sense(candual_problem *, candual_sense);
candual_code candual_problem_set_objective(candual_problem *, const candual_matrix *,
    const candual_matrix *, double);
candual_code candual_problem_add_constraint(candual_problem *, const candual_matrix *,
    const candual_matrix *, double, double);
candual_code candual_problem_add_linear_constraints(candual_problem *, const candual_matrix *,
    const double *, const double *, int64_t);
candual_code candual_problem_set_bounds(candual_problem *, const double *, const double *, int64_t);
candual_code candual_problem_set_variable_bounds(candual_problem *, int64_t, double, double);
candual_code candual_problem_set_integer(candual_problem *, int64_t, int32_t);
candual_code candual_problem_set_start(candual_problem *, const double *, int64_t);
candual_code candual_problem_set_name(candual_problem *, const char *);
candual_code candual_problem_set_variable_name(candual_problem *, int64_t, const char *);
candual_code candual_problem_set_constraint_name(candual_problem *, int64_t, const char *);
candual_code candual_problem_get_size(const candual_problem *, int64_t *, int64_t *);
candual_code candual_problem_get_sense(const candual_problem *, candual_sense *);
candual_code candual_problem_get_constant(const candual_problem *, double *);
candual_code candual_problem_get_nonzeros(const candual_problem *, int64_t, int64_t *, int64_t *);
candual_code candual_problem_get_quadratic(const candual_problem *, int64_t, int64_t *, int64_t *,
    double *, int64_t);
candual_code candual_problem_get_linear(const candual_problem *, int64_t, int64_t *, double *,
    int64_t);
candual_code candual_problem_get_constraint_bounds(const candual_problem *, double *, double *,
    int64_t);
candual_code candual_problem_get_bounds(const candual_problem *, double *, double *, int64_t);
candual_code candual_problem_get_integers(const candual_problem *, int32_t *, int64_t);
candual_code candual_problem_get_start(const candual_problem *, double *, int64_t);
candual_code candual_problem_get_name(const candual_problem *, char *, int64_t, int64_t *);
candual_code candual_problem_get_variable_name(const candual_problem *, int64_t, char *, int64_t,
    int64_t *);
candual_code candual_problem_get_constraint_name(const candual_problem *, int64_t, char *, int64_t,
    int64_t *);
candual_code candual_problem_evaluate(const candual_problem *, const double *, int64_t, double *,
    double *);
candual_code candual_problem_read(const char *, candual_problem **);
candual_code candual_problem_write(const candual_problem *, const char *);
int64_t candual_option_count(void);
candual_code candual_option_info(int64_t, const char **, candual_kind *, const char **);
candual_code candual_options_new(candual_options **);
candual_code candual_options_copy(const candual_options *, candual_options **);
void candual_options_free(candual_options *);
candual_code candual_options_set_integer(candual_options *, const char *, int64_t);
candual_code candual_options_set_real(candual_options *, const char *, double);
candual_code candual_options_set_text(candual_options *, const char *, const char *);
candual_code candual_options_set_vector(candual_options *, const char *, const double *, int64_t);
candual_code candual_options_reset(candual_options *, const char *);
candual_code candual_options_describe(const candual_options *, const char *, candual_kind *,
    int64_t *);
candual_code candual_options_get_integer(const candual_options *, const char *, int64_t *);
candual_code candual_options_get_real(const candual_options *, const char *, double *);
candual_code candual_options_get_text(const candual_options *, const char *, char *, int64_t,
    int64_t *);
candual_code candual_options_get_vector(const candual_options *, const char *, double *, int64_t);
candual_code candual_options_set_log(candual_options *, candual_log_callback, void *);
candual_code candual_options_set_interrupt(candual_options *, candual_interrupt_callback, void *);
candual_code candual_solve(const candual_problem *, const candual_options *, candual_result **);
candual_code candual_solve_dual(const candual_problem *, const candual_options *,
    candual_result **);
void candual_result_free(candual_result *);
candual_code candual_result_get_status(const candual_result *, candual_status *);
const char *candual_status_name(candual_status);
candual_code candual_result_get_x(const candual_result *, double *, int64_t);
candual_code candual_result_get_multipliers(const candual_result *, double *, int64_t);
candual_code candual_result_get_sigma(const candual_result *, double *, int64_t);
candual_code candual_result_get_x_bar(const candual_result *, double *, int64_t);
int64_t candual_field_count(void);
candual_code candual_field_info(int64_t, const char **, candual_kind *, const char **, int32_t *);
candual_code candual_result_describe(const candual_result *, const char *, candual_kind *,
    int64_t *);
candual_code candual_result_get_integer(const candual_result *, const char *, int64_t *);
candual_code candual_result_get_real(const candual_result *, const char *, double *);
candual_code candual_result_get_text(const candual_result *, const char *, char *, int64_t,
    int64_t *);
candual_code candual_result_get_vector(const candual_result *, const char *, double *, int64_t);
candual_code candual_problem_equilibrium(const candual_problem *, const double *, int64_t, double *,
    int64_t, double *, int64_t);
candual_code candual_problem_dual_value(const candual_problem *, const double *, int64_t, double *);
candual_code candual_sdp_new(const candual_problem *, candual_sdp **);
void candual_sdp_free(candual_sdp *);
candual_code candual_sdp_get_size(const candual_sdp *, int64_t *, int64_t *, int64_t *, int64_t *);
candual_code candual_sdp_get_objective(const candual_sdp *, double *, int64_t);
candual_code candual_sdp_get_entries(const candual_sdp *, int64_t *, int64_t *, int64_t *, double *,
    int64_t);
candual_code candual_sdp_get_multipliers(const candual_sdp *, int64_t *, double *, int64_t);
candual_code candual_sdp_get_variables(const candual_sdp *, int64_t *, int64_t);

#ifdef __cplusplus
}
#endif
