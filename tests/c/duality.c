// G, F, the dual function and the SDP's data match what can be worked out by hand for saddle().

#include "support.h"

// With the boxes x1(x1 - 2) and x2^2 - 4, G = [2(s1+s2) 1; 1 2(s1+s3)] and F = (2 s2, 0).
static const double SIGMA[] = {1, 0.5, 2}, G[] = {3, 1, 1, 6}, F[] = {1, 0};
static const double CONSTANT = -2 * 1 - 4 * 2, F_GINV_F = 6.0 / 17;

static void sdp_gives_the_same(const candual_problem *problem) {
    enum { ROOM = 32 };
    candual_sdp *sdp;
    int64_t order, length, nonnegative, count, matrix[ROOM], i[ROOM], j[ROOM];
    double v[ROOM], y[4], slack[3][3] = {{0}};
    OK(candual_sdp_new(problem, &sdp));
    OK(candual_sdp_get_size(sdp, &order, &length, &nonnegative, &count));
    CHECK(order == 3 && length == 4 && nonnegative == 3 && count <= ROOM);
    OK(candual_sdp_get_variables(sdp, j, 2));
    CHECK(j[0] == 0 && j[1] == 1);

    OK(candual_sdp_get_multipliers(sdp, i, v, 3));
    for (int k = 0; k < 3; k++) y[k] = v[k] * SIGMA[i[k]];
    y[3] = F_GINV_F;
    OK(candual_sdp_get_objective(sdp, v, 4));
    NEAR(v[0] * y[0] + v[1] * y[1] + v[2] * y[2] + v[3] * y[3], CONSTANT - F_GINV_F / 2, 1e-12);

    OK(candual_sdp_get_entries(sdp, matrix, i, j, v, count));
    for (int k = 0; k < count; k++) slack[i[k]][j[k]] += v[k] * (matrix[k] < 0 ? 1 : -y[matrix[k]]);
    const double upper_triangle[3][3] = {{G[0], G[1], F[0]}, {0, G[3], F[1]}, {0, 0, F_GINV_F}};
    for (int k = 0; k < 9; k++) NEAR(slack[k / 3][k % 3], upper_triangle[k / 3][k % 3], 1e-12);
    FAILS(candual_sdp_get_entries(sdp, matrix, i, j, v, count + 1), LENGTH, "matrix has length");
    candual_sdp_free(sdp);
}

void duality(const char *argument) {
    (void)argument;
    candual_problem *problem = saddle();
    double g[4], f[2], value;
    OK(candual_problem_equilibrium(problem, SIGMA, 3, g, 4, f, 2));
    for (int k = 0; k < 4; k++) NEAR(g[k], G[k], 1e-12);
    for (int k = 0; k < 2; k++) NEAR(f[k], F[k], 1e-12);
    OK(candual_problem_dual_value(problem, SIGMA, 3, &value));
    NEAR(value, CONSTANT - F_GINV_F / 2, 1e-9);
    OK(candual_problem_dual_value(problem, REALS(0, 0, 0), 3, &value));
    CHECK(value == -INFINITY);
    FAILS(candual_problem_equilibrium(problem, SIGMA, 3, g, 2, f, 2), LENGTH, "G has length 2");
    FAILS(candual_problem_dual_value(problem, SIGMA, 2, &value), LENGTH, "sigma has length 2");
    FAILS(candual_problem_dual_value(problem, REALS(1, NAN, 1), 3, &value), VALUE, "NaN");
    sdp_gives_the_same(problem);
    candual_problem_free(problem);
}
