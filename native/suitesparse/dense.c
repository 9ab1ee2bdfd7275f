/* BLAS and LAPACK are found by name, since the shim links to neither itself. Their integers have 32 or 64 bits; on a
 * little-endian machine a pointer to 64 bits serves both. */
#include "library.h"

#include <stdlib.h>

typedef void (*dsyevd)(const char *job, const char *triangle, const int64_t *n, double *a, const int64_t *leading,
                       double *values, double *work, const int64_t *work_length, int64_t *integers,
                       const int64_t *integers_length, int64_t *info, size_t job_length, size_t triangle_length);
typedef void (*dsygvd)(const int64_t *kind, const char *job, const char *triangle, const int64_t *n, double *a,
                       const int64_t *leading_a, double *b, const int64_t *leading_b, double *values, double *work,
                       const int64_t *work_length, int64_t *integers, const int64_t *integers_length, int64_t *info,
                       size_t, size_t);
typedef void (*dgemm)(const char *of_a, const char *of_b, const int64_t *m, const int64_t *n, const int64_t *k,
                      const double *alpha, const double *a, const int64_t *leading_a, const double *b,
                      const int64_t *leading_b, const double *beta, double *c, const int64_t *leading_c, size_t,
                      size_t);
typedef void (*dpotrf)(const char *triangle, const int64_t *n, double *a, const int64_t *leading, int64_t *info,
                       size_t);
typedef void (*dtrsm)(const char *side, const char *triangle, const char *of_a, const char *diagonal, const int64_t *m,
                      const int64_t *n, const double *alpha, const double *a, const int64_t *leading_a, double *b,
                      const int64_t *leading_b, size_t, size_t, size_t, size_t);
typedef void (*dgejsv)(const char *accuracy, const char *left, const char *right, const char *range,
                       const char *transpose, const char *perturb, const int64_t *m, const int64_t *n, double *a,
                       const int64_t *leading_a, double *values, double *u, const int64_t *leading_u, double *v,
                       const int64_t *leading_v, double *work, const int64_t *work_length, int64_t *integers,
                       int64_t *info, size_t, size_t, size_t, size_t, size_t, size_t);

static const double one = 1, zero = 0;

static dgemm multiply;
static dsygvd solve_pencil;
static dpotrf cholesky;
static dtrsm substitute;
static dgejsv jacobi_svd;

int32_t fn_dense_start(void)
{
    const int64_t probe = 1;
    multiply = (dgemm)fn_find_function("dgemm_");
    solve_pencil = (dsygvd)fn_find_function("dsygvd_");
    cholesky = (dpotrf)fn_find_function("dpotrf_");
    substitute = (dtrsm)fn_find_function("dtrsm_");
    jacobi_svd = (dgejsv)fn_find_function("dgejsv_");
    return multiply && solve_pencil && cholesky && substitute && jacobi_svd && *(const char *)&probe == 1;
}

void fn_dense_multiply(int32_t rows, int32_t columns, int32_t inner, const double *a, int32_t step_a,
                       int32_t transpose_a, const double *b, int32_t step_b, int32_t transpose_b, double *product,
                       int32_t step)
{
    int64_t m = rows, n = columns, k = inner, lda = step_a, ldb = step_b, ldc = step;
    fn_openmp openmp = fn_openmp_suspend();
    unsigned mode = flush_subnormals();
    multiply(transpose_a ? "T" : "N", transpose_b ? "T" : "N", &m, &n, &k, &one, a, &lda, b, &ldb, &zero, product, &ldc,
             1, 1);
    restore_subnormals(mode);
    fn_openmp_resume(openmp);
}

int32_t fn_pencil_eigen(int32_t size, double *stiffness, double *mass, double *values)
{
    int64_t kind = 1, n = size, work_length = 1 + 6 * n + 2 * n * n, integers_length = 3 + 5 * n, info = 1;
    double *work = malloc(work_length * sizeof *work);
    int64_t *integers = malloc(integers_length * sizeof *integers);
    if (work && integers) {
        fn_openmp openmp = fn_openmp_suspend();
        solve_pencil(&kind, "V", "L", &n, stiffness, &n, mass, &n, values, work, &work_length, integers,
                     &integers_length, &info, 1, 1);
        fn_openmp_resume(openmp);
    }
    free(work);
    free(integers);
    return info == 0;
}

/* With M = R'R, the eigenvalues are the squared singular values of E/R. */
int32_t fn_factored_eigen(int32_t rows, int32_t size, double *factor, double *mass, double *values, double *vectors)
{
    int64_t m = rows, n = size, work_length = 2 * m + 70 * (n + 1), info = 1;
    double *work = malloc(work_length * sizeof *work), unused = 0;
    int64_t *integers = malloc((m + 3 * n + 3) * sizeof *integers);
    fn_openmp openmp = fn_openmp_suspend();
    unsigned mode = flush_subnormals();
    if (work && integers) {
        cholesky("U", &n, mass, &n, &info, 1);
    }
    if (info == 0) {
        substitute("R", "U", "N", "N", &m, &n, &one, mass, &n, factor, &m, 1, 1, 1, 1);
        jacobi_svd("F", "N", "V", "N", "N", "N", &m, &n, factor, &m, values, &unused, &m, vectors, &n, work,
                   &work_length, integers, &info, 1, 1, 1, 1, 1, 1);
    }
    /* The two differ only where a singular value would overflow. */
    int32_t solved = info == 0 && work[0] == work[1];
    if (solved) {
        substitute("L", "U", "N", "N", &n, &n, &one, mass, &n, vectors, &n, 1, 1, 1, 1);
        for (int64_t i = 0; i < n; i++) {
            values[i] *= values[i];
        }
    }
    restore_subnormals(mode);
    fn_openmp_resume(openmp);
    free(work);
    free(integers);
    return solved;
}

int32_t fn_symmetric_eigen(int32_t size, double *matrix, double *values)
{
    int64_t n = size, work_length = 1 + 6 * n + 2 * n * n, integers_length = 3 + 5 * n, info = 1;
    dsyevd solve = (dsyevd)fn_find_function("dsyevd_");
    double *work = malloc(work_length * sizeof *work);
    int64_t *integers = malloc(integers_length * sizeof *integers);
    if (solve && work && integers && *(const char *)&info == 1) {
        fn_openmp openmp = fn_openmp_suspend();
        solve("V", "L", &n, matrix, &n, values, work, &work_length, integers, &integers_length, &info, 1, 1);
        fn_openmp_resume(openmp);
    }
    free(work);
    free(integers);
    return info == 0;
}
