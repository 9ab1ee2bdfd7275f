#ifndef SUBSTITUTION_H
#define SUBSTITUTION_H

#include <cholmod.h>
#include <stdint.h>

/* Vectors of one length: the first on its own, and the others one after another. */
typedef struct {
    double *first, *others;
    size_t length;
    int32_t count;
} vectors;

static inline double *vector_at(vectors x, int32_t index)
{
    return index == 0 ? x.first : x.others + (index - 1) * x.length;
}

size_t workspace_length(const cholmod_factor *factor);

/* Rearranges the values of L for substitute. Returns how many are left, at the front. */
size_t pack(cholmod_factor *factor, double *workspace);

/* Overwrites each x with the solution of L L' y = x. */
void substitute(const cholmod_factor *factor, vectors x, double *workspace);

#ifdef __GNUC__
/* One entry of four vectors. */
typedef double quad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

/* The same for four vectors side by side, with the same bits, in little more than the time of one. */
void substitute_four(const cholmod_factor *factor, quad *x);
#endif

#endif
