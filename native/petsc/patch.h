/* The factorisation L D L' of one patch of a Schwarz method. It is computed in double precision, and L is kept in
 * single: that halves the memory and its traffic, and the product is still symmetric and positive definite. */
#ifndef FRACNATIVE_PETSC_PATCH_H
#define FRACNATIVE_PETSC_PATCH_H

#include "elimination.h"

typedef struct patch {
    int32_t size;
    elimination plan; /* whose order holds rows of the matrix */
    double *inverse_pivots;
    float *lower; /* by columns, without the unit diagonal */
    size_t entries;
} patch;

/* The result starts as zeros, and is to be freed even after a failure. */
PetscErrorCode factor_patch(const submatrix *matrix, patch *factor);

/* Adds the patch's solution for a load to a sum. Their entries lie `stride` apart. It works in 2 * size numbers. */
void solve_patch(const patch *factor, const double *load, double *sum, int stride, double *work);

void free_patch(patch *factor);

#endif
