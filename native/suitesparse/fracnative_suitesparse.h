/* Sparse direct solves: Cholesky by CHOLMOD for real matrices, LU by UMFPACK for complex ones.
 *
 * An analysis depends on the pattern alone. It serves any number of factorisations, also at the same time, and must
 * outlive them. A factor solves for one thread at a time. Complex vectors alternate real and imaginary parts. */
#ifndef FRACNATIVE_SUITESPARSE_H
#define FRACNATIVE_SUITESPARSE_H

#include "fracnative.h"

typedef struct fn_cholesky_analysis fn_cholesky_analysis;
typedef struct fn_cholesky fn_cholesky;
typedef struct fn_lu_analysis fn_lu_analysis;
typedef struct fn_lu fn_lu;

/* METIS keeps global state: only FN_ORDERING_AMD may run on several threads at once. */
typedef enum fn_ordering {
    FN_ORDERING_AUTOMATIC,
    FN_ORDERING_AMD,
    FN_ORDERING_METIS,
} fn_ordering;

/* The bytes that one factor is expected to take. */
typedef struct fn_footprint {
    double kept;
    double peak;
} fn_footprint;

FN_API const char *fn_suitesparse_message(void);
FN_API void fn_suitesparse_describe(fn_library *library);
FN_API void fn_suitesparse_describe_blas(fn_library *library);

/* Call once, before what follows. Returns how many threads may factor or solve at a time. */
FN_API int32_t fn_suitesparse_start(void);

/* Given x, y and z of each row, nested dissection by those comes before the ordering. They may be NULL. */
FN_API fn_status fn_cholesky_analyze(const fn_pencil *pencil, fn_ordering ordering, const float *points,
                                     fn_cholesky_analysis **analysis, fn_footprint *footprint);
FN_API void fn_cholesky_free_analysis(fn_cholesky_analysis *analysis);

/* The largest entries should be near 1: subnormal numbers are taken for zero. */
FN_API fn_status fn_cholesky_factor(const fn_cholesky_analysis *analysis, const fn_pencil *pencil,
                                    const fn_weights *weights, fn_cholesky **factor);

/* Solves for count vectors, which lie one after another, in one pass over the factor. */
FN_API fn_status fn_cholesky_solve(fn_cholesky *factor, int32_t count, const double *right_hand_side, double *solution);
FN_API void fn_cholesky_free(fn_cholesky *factor);

FN_API fn_status fn_lu_analyze(const fn_pencil *pencil, fn_ordering ordering, fn_lu_analysis **analysis,
                               fn_footprint *footprint);
FN_API void fn_lu_free_analysis(fn_lu_analysis *analysis);

/* As for fn_cholesky_factor. */
FN_API fn_status fn_lu_factor(const fn_lu_analysis *analysis, const fn_pencil *pencil, const fn_weights *weights,
                              fn_lu **factor);
FN_API fn_status fn_lu_solve(fn_lu *factor, const double *right_hand_side, double *solution);
FN_API void fn_lu_free(fn_lu *factor);

/* The rising eigenvalues of a dense symmetric matrix, whose columns become the eigenvectors, by the LAPACK that CHOLMOD
 * has loaded. Returns 0, and may leave the matrix changed, if that lacks the routine or fails. */
FN_API int32_t fn_symmetric_eigen(int32_t size, double *matrix, double *values);

/* Call once, before what follows. Returns 0 if the BLAS and LAPACK that CHOLMOD has loaded lack a routine. Dense
 * matrices are stored by columns, which lie a step apart. */
FN_API int32_t fn_dense_start(void);

FN_API void fn_dense_multiply(int32_t rows, int32_t columns, int32_t inner, const double *a, int32_t step_a,
                              int32_t transpose_a, const double *b, int32_t step_b, int32_t transpose_b,
                              double *product, int32_t step);

/* The rising eigenvalues of A x = lambda M x. A's columns become the M-orthonormal eigenvectors, and M is overwritten.
 * Returns 0 on failure. */
FN_API int32_t fn_pencil_eigen(int32_t size, double *stiffness, double *mass, double *values);

/* The same for A = E'E, where E has no fewer rows than columns, and is overwritten. The eigenvalues fall, and each is
 * accurate relative to its own size. */
FN_API int32_t fn_factored_eigen(int32_t rows, int32_t size, double *factor, double *mass, double *values,
                                 double *vectors);

#endif
