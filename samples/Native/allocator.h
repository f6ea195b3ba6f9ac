/* Shares a demanded force among thrusters:
 *
 *     minimize |A x - demand|^2 / 2 + price |x|_1   over   -limit <= x <= limit
 *
 * One thread at a time may use an allocator. No function keeps a pointer to an array. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ALLOCATOR_THRUSTERS 4

typedef struct allocator allocator;

/* After any outcome but ALLOCATOR_OK, allocator_last_error says why. */
typedef int32_t allocator_outcome;
enum {
    ALLOCATOR_OK = 0,
    ALLOCATOR_NOT_CONVERGED = 1, /* thrust holds the solver's last point */
    ALLOCATOR_BAD_ARGUMENT = 2,  /* the allocator and the arrays are as they were */
    ALLOCATOR_FAILED = 3         /* anything else, such as a lack of memory */
};

/* effects is A, row after row, with a row of ALLOCATOR_THRUSTERS entries for each axis.
 * The demand starts at zero. On failure *result is NULL. */
allocator_outcome allocator_create(const double *effects, int32_t axes, double price, double limit, allocator **result);

/* Sets the demand, which has an entry for each axis. */
allocator_outcome allocator_update(allocator *self, const double *demand, int32_t axes);

/* thrust is the start going in, and the solution coming out. objective may be NULL. */
allocator_outcome allocator_solve(allocator *self, double thrust[ALLOCATOR_THRUSTERS], double *objective);

/* As with free, NULL is allowed, and any later use of self is undefined. */
void allocator_destroy(allocator *self);

/* Copies the message of this thread's last failed call, as UTF-8 with a final zero, cut to capacity bytes. */
void allocator_last_error(char *buffer, int32_t capacity);

#ifdef __cplusplus
}
#endif

#endif
