// Seeded random sequences of calls with good and bad arguments. None may crash or panic, and a
// refused one must give a message and change nothing. The argument is the number of seeds.

#include "support.h"

// Every claimed length that could be believed fits in ROOM, as the header demands of a caller.
enum { CALLS = 150, ROOM = 256 };

static uint64_t state;
static candual_problem *problem;
static candual_options *options;
static candual_result *result;
static int64_t n, m;

static int64_t below(size_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int64_t)((state >> 33) % limit);
}
#define ONE_OF(array) (array)[below(COUNT(array))]
#define OR_NULL(pointer) (below(40) ? (pointer) : NULL)

static int64_t mostly(int64_t right) {
    const int64_t wrong[] = {-1, 0, right + 1, right - 1, INT64_MIN, INT64_MAX, 1000000000000};
    return below(15) ? right : ONE_OF(wrong);
}

static int64_t position(int64_t count) { return mostly(count > 0 ? below((size_t)count) : 0); }

static double number(void) {
    const double odd[] = {NAN, INFINITY, -INFINITY, 1e308, -1e308, 1e-308, 5e-324, 1e20, -0.0};
    return below(25) ? (double)(below(17) - 8) / 2 : ONE_OF(odd);
}

// Enough storage for the arrays of one call.
static double *numbers(double shift) {
    static double pool[8][ROOM];
    static size_t next;
    double *values = pool[next++ % COUNT(pool)];
    for (int k = 0; k < ROOM; k++) values[k] = k < 20 ? number() + shift : 0;
    return OR_NULL(values);
}

static const candual_matrix *matrix(int slot, int64_t rows, int64_t columns) {
    static candual_matrix views[2];
    static int64_t i[2][ROOM], j[2][ROOM];
    candual_layout layout = below(30) ? (candual_layout)below(4) + 1 : 0;
    int64_t count = layout < CANDUAL_LAYOUT_TRIPLETS ? rows * columns : below(5);
    for (int k = 0; k < 8; k++) {
        int64_t offset = columns > 0 ? k * count / columns : 0;
        i[slot][k] = position(rows);
        j[slot][k] = layout == CANDUAL_LAYOUT_CSC ? mostly(offset) : position(columns);
    }
    views[slot] = (candual_matrix){layout,     mostly(rows),     mostly(columns), mostly(count),
                                   numbers(0), OR_NULL(i[slot]), OR_NULL(j[slot])};
    return below(6) ? &views[slot] : NULL;
}

static const char *name(int of_option) {
    const char *text = "caf\xe9";
    if (of_option) {
        candual_option_info(position(candual_option_count()), &text, NULL, NULL);
    } else {
        candual_field_info(position(candual_field_count()), &text, NULL, NULL, NULL);
    }
    return OR_NULL(text);
}

static int32_t stop_soon(void *polls) { return ++*(int *)polls > 40; }

static candual_code solve(void) {
    int polls = 0;
    candual_result_free(result);
    OK(candual_options_set_interrupt(options, stop_soon, &polls));
    OK(candual_options_set_integer(options, "node_limit", 20));
    OK(candual_options_set_integer(options, "threads", 1 + below(2)));
    return ONE_OF(SOLVERS)(OR_NULL(problem), options, &result);
}

static candual_code export_sdp(const candual_problem *p, double *values) {
    candual_sdp *sdp;
    int64_t length = 0;
    candual_sdp_new(p, &sdp);
    candual_sdp_get_size(sdp, NULL, &length, NULL, NULL);
    candual_code code = candual_sdp_get_objective(sdp, values, mostly(length));
    candual_sdp_free(sdp);
    return code;
}

static candual_code one_call(void) {
    candual_problem *p = OR_NULL(problem);
    candual_options *o = OR_NULL(options);
    double real_room[ROOM], *v = OR_NULL(real_room), w[ROOM];
    int64_t index_room[ROOM], *i = OR_NULL(index_room), j[ROOM], rows = below(3);
    char text[ROOM];
    switch (below(24)) {
    case 0: return candual_problem_set_sense(p, (candual_sense)below(3) - 1);
    case 1: return candual_problem_set_objective(p, matrix(0, n, n), matrix(1, n, 1), number());
    case 2:
        return candual_problem_add_constraint(p, matrix(0, n, n), matrix(1, 1, n), number() - 6,
                                              number() + 6);
    case 3:
        return candual_problem_add_linear_constraints(p, matrix(0, rows, n), numbers(-6), numbers(6),
                                                      mostly(rows));
    case 4: return candual_problem_set_bounds(p, numbers(-3), numbers(3), mostly(n));
    case 5: return candual_problem_set_variable_bounds(p, position(n), number(), number());
    case 6: return candual_problem_set_integer(p, position(n), (int32_t)below(2));
    case 7: return candual_problem_set_start(p, numbers(0), mostly(n));
    case 8: return candual_problem_set_variable_name(p, position(n), name(0));
    case 9: return candual_problem_set_constraint_name(p, position(m), name(0));
    case 10: return candual_problem_get_quadratic(p, position(m), i, j, v, mostly(below(5)));
    case 11: return candual_problem_get_variable_name(p, position(n), text, below(8) - 1, i);
    case 12: return candual_problem_evaluate(p, numbers(0), mostly(n), v, w);
    case 13: return candual_problem_dual_value(p, numbers(4), mostly(m + n), v);
    case 14:
        return candual_problem_equilibrium(p, numbers(4), mostly(m + n), v, mostly(n * n), w, n);
    case 15: return export_sdp(p, v);
    case 16: return candual_options_set_real(o, name(1), number());
    case 17: return candual_options_set_vector(o, name(1), numbers(0), mostly(n));
    case 18: return candual_options_set_text(o, name(1), below(2) ? "sdp" : name(0));
    case 19: return candual_options_reset(o, name(1));
    case 20: return candual_result_get_vector(result, name(0), v, mostly(n));
    case 21: return candual_result_get_text(result, name(0), OR_NULL(text), below(20), i);
    case 22: return candual_result_get_real(result, name(0), v);
    default: return solve();
    }
}

void random_calls(const char *seeds) {
    int accepted = 0, refused = 0;
    for (int seed = 0; seed < atoi(seeds); seed++) {
        state = (uint64_t)seed;
        OK(candual_problem_new(below(5), &problem));
        OK(candual_options_new(&options));
        for (int call = 0; call < CALLS; call++) {
            OK(candual_problem_get_size(problem, &n, &m));
            uint64_t before = fingerprint(problem);
            candual_code code = one_call();
            if (code == CANDUAL_ERROR_INTERNAL) fprintf(stderr, "seed %d: ", seed), OK(code);
            CHECK(code == CANDUAL_OK || (*candual_last_error() && fingerprint(problem) == before));
            ++*(code == CANDUAL_OK ? &accepted : &refused);
        }
        candual_result_free(result);
        result = NULL;
        candual_options_free(options);
        candual_problem_free(problem);
    }
    CHECK(accepted > refused / 4 && refused > accepted / 4);
}
