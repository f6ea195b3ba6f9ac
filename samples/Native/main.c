/* Calls the generated solver from C, and checks its answers and its refusals. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "allocator.h"

enum { AXES = 4, N = ALLOCATOR_THRUSTERS };

/* The columns are orthogonal, each with squared length AXES, which gives the problem a closed form. */
static const double effects[AXES * N] = {
    1,  1,  1,  1,
    1, -1,  1, -1,
    1,  1, -1, -1,
    1, -1, -1,  1,
};
static const double price = 1, limit = 2;

static void require(int holds, const char *claim)
{
    if (!holds) {
        char message[256];
        allocator_last_error(message, sizeof message);
        fprintf(stderr, "Expected %s. Last error: %s\n", claim, message);
        exit(EXIT_FAILURE);
    }
}

/* Column j times the demand, shrunk by the price, scaled and clipped. */
static double exact_thrust(const double *demand, int j)
{
    double pull = 0;
    for (int i = 0; i < AXES; i++) {
        pull += effects[i * N + j] * demand[i];
    }
    return copysign(fmin(fmax(fabs(pull) - price, 0) / AXES, limit), pull);
}

static double exact_objective(const double *demand)
{
    double sum = 0;
    for (int i = 0; i < AXES; i++) {
        double miss = -demand[i];
        for (int j = 0; j < N; j++) {
            miss += effects[i * N + j] * exact_thrust(demand, j);
        }
        sum += miss * miss / 2;
    }
    for (int j = 0; j < N; j++) {
        sum += price * fabs(exact_thrust(demand, j));
    }
    return sum;
}

static void solve_and_check(allocator *solver, const double *demand, double *thrust)
{
    double objective;
    require(allocator_solve(solver, thrust, &objective) == ALLOCATOR_OK, "a solution");
    printf("Thrust");
    for (int j = 0; j < N; j++) {
        printf(" %7.4f", thrust[j]);
        require(fabs(thrust[j] - exact_thrust(demand, j)) < 1e-6, "the closed form's thrust");
    }
    printf(", objective %.4f\n", objective);
    require(fabs(objective - exact_objective(demand)) < 1e-6, "the closed form's objective");
}

static void check_refusal(allocator_outcome outcome, const char *words)
{
    char message[256];
    allocator_last_error(message, sizeof message);
    require(outcome == ALLOCATOR_BAD_ARGUMENT, "a refusal");
    require(strstr(message, words) != NULL, words);
    printf("Refused: %s\n", message);
}

static void check_bad_input(allocator *solver)
{
    double bad[AXES] = {1, NAN, 3, 4}, good[AXES] = {1, 2, 3, 4};
    allocator *other = solver;

    check_refusal(allocator_create(NULL, AXES, price, limit, &other), "effects");
    require(other == NULL, "no allocator after a refusal");
    check_refusal(allocator_create(effects, 0, price, limit, &other), "axes");
    check_refusal(allocator_create(effects, AXES, -1, limit, &other), "L1Norm");
    check_refusal(allocator_create(effects, AXES, price, limit, NULL), "allocator");
    check_refusal(allocator_update(NULL, good, AXES), "allocator");
    check_refusal(allocator_update(solver, good, AXES - 1), "has 3 entries");
    check_refusal(allocator_solve(solver, NULL, NULL), "thrust");
    check_refusal(allocator_solve(solver, bad, NULL), "[1] is NaN");
    check_refusal(allocator_update(solver, bad, AXES), "[1] is NaN");

    char cut[] = "????????";
    allocator_last_error(cut, 6);
    require(strlen(cut) == 5 && cut[6] == '?', "a message cut to its buffer");
    allocator_destroy(NULL);
}

int main(void)
{
    static const double demands[][AXES] = {{2, 2, 4.5, 4}, {1, -3, 0.5, 2}, {-9, 4, 6, -1}};
    const int count = sizeof demands / sizeof *demands;
    double thrust[N] = {0};
    allocator *solver;

    require(allocator_create(effects, AXES, price, limit, &solver) == ALLOCATOR_OK, "an allocator");
    for (int k = 0; k < count; k++) {
        require(allocator_update(solver, demands[k], AXES) == ALLOCATOR_OK, "an update");
        solve_and_check(solver, demands[k], thrust);
    }

    /* Refused calls change nothing, so the last demand still stands. */
    check_bad_input(solver);
    solve_and_check(solver, demands[count - 1], thrust);

    allocator_destroy(solver);
    puts("Every answer matches the closed form.");
    return EXIT_SUCCESS;
}
