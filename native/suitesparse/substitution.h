#ifndef SUBSTITUTION_H
#define SUBSTITUTION_H

#include <cholmod.h>

/* Overwrites x with the solution of L L' y = x. The workspace has room for the rows of any one supernode. */
void substitute(const cholmod_factor *factor, double *x, double *workspace);

size_t longest_supernode(const cholmod_factor *factor);

#endif
