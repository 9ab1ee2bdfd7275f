#ifndef SUBSTITUTION_H
#define SUBSTITUTION_H

#include <cholmod.h>

size_t workspace_length(const cholmod_factor *factor);

/* Rearranges the values of L for substitute. Returns how many are left, at the front. */
size_t pack(cholmod_factor *factor, double *workspace);

/* Overwrites x with the solution of L L' y = x. */
void substitute(const cholmod_factor *factor, double *x, double *workspace);

#endif
