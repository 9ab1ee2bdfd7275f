/* The order in which the rows of one patch are eliminated, and the supernodes of its Cholesky factor. */
#ifndef FRACNATIVE_PETSC_ELIMINATION_H
#define FRACNATIVE_PETSC_ELIMINATION_H

#include "api.h"

/* Some rows of a symmetric matrix in compressed rows, with the same columns. */
typedef struct submatrix {
    const PetscInt *row_starts, *columns;
    const PetscScalar *values;
    int32_t size;
    const int32_t *rows;
    const int32_t *places; /* of each of the matrix's rows among these, or -1 */
} submatrix;

/* Supernode k has the steps from first[k] up to first[k + 1]. The later steps that its columns reach are those of
 * `below` from starts[k] up to starts[k + 1], rising. */
typedef struct elimination {
    int32_t supernodes;
    int32_t *order; /* the place that each step eliminates */
    int32_t *first, *starts, *below;
} elimination;

/* The result starts as zeros, and is to be freed even after a failure. */
PetscErrorCode plan_elimination(const submatrix *matrix, elimination *plan);

void free_elimination(elimination *plan);

#endif
