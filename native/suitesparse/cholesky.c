/* P (aA + mM) P' = L L' by CHOLMOD's supernodal method. */
#include "dissection.h"
#include "library.h"
#include "substitution.h"

#include <cholmod.h>
#include <math.h>
#include <stdlib.h>

struct fn_cholesky_analysis {
    cholmod_factor *symbolic;
    int32_t *position; /* of each row after the permutation */
};

struct fn_cholesky {
    cholmod_common common;
    cholmod_factor numeric; /* owns its values; all index arrays are the analysis' */
    const int32_t *position;
    cholmod_dense *permuted, *workspace;
};

static void start(cholmod_common *common)
{
    cholmod_l_start(common);
    common->print = 0;
    common->useGPU = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->quick_return_if_not_posdef = 1;
}

static fn_status outcome(const cholmod_common *common)
{
    switch (common->status) {
    case CHOLMOD_OK:
        return FN_STATUS_OK;
    case CHOLMOD_NOT_POSDEF:
        return fn_fail(FN_STATUS_INDEFINITE, "CHOLMOD met a pivot that is not positive");
    case CHOLMOD_OUT_OF_MEMORY:
    case CHOLMOD_TOO_LARGE:
        return fn_out_of_memory();
    default:
        return fn_fail(FN_STATUS_FAILED, "CHOLMOD failed with status %d", common->status);
    }
}

static size_t triangle_entries(const fn_pencil *pencil)
{
    size_t count = 0;
    for (int32_t row = 0; row < pencil->rows; row++) {
        for (int32_t k = pencil->row_starts[row]; k < pencil->row_starts[row + 1]; k++) {
            count += pencil->columns[k] <= row;
        }
    }
    return count;
}

static cholmod_sparse *upper_pattern(const fn_pencil *pencil, cholmod_common *common)
{
    size_t n = pencil->rows;
    cholmod_sparse *upper = cholmod_l_allocate_sparse(n, n, triangle_entries(pencil), 1, 1, 1, CHOLMOD_PATTERN, common);
    if (!upper) {
        return NULL;
    }
    int64_t *starts = upper->p, *indices = upper->i, count = 0;
    for (int32_t row = 0; row < pencil->rows; row++) {
        for (int32_t k = pencil->row_starts[row]; k < pencil->row_starts[row + 1]; k++) {
            if (pencil->columns[k] <= row) {
                indices[count++] = pencil->columns[k];
            }
        }
        starts[row + 1] = count;
    }
    return upper;
}

static cholmod_factor *analyze(cholmod_sparse *pattern, fn_ordering ordering, cholmod_common *common)
{
    if (ordering != FN_ORDERING_AUTOMATIC) {
        common->nmethods = 1;
        common->method[0].ordering = ordering == FN_ORDERING_METIS ? CHOLMOD_METIS : CHOLMOD_AMD;
    }
    save_signal_handlers(ordering);
    cholmod_factor *symbolic = cholmod_l_analyze(pattern, common);
    restore_signal_handlers(ordering);
    int lacks_metis = !symbolic && ordering == FN_ORDERING_METIS && common->status == CHOLMOD_NOT_INSTALLED;
    return lacks_metis ? analyze(pattern, FN_ORDERING_AMD, common) : symbolic;
}

/* Straight cuts do not suit every mesh. A square takes 20 n^1.5 operations, and far beyond that the other ordering
 * gets a try. */
static cholmod_factor *analyze_dissected(const fn_pencil *pencil, const float *points, cholmod_sparse *pattern,
                                         fn_ordering fallback, cholmod_common *common)
{
    int64_t *order = dissect(pencil, points);
    if (!order) {
        return NULL;
    }
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_GIVEN;
    cholmod_factor *dissected = cholmod_l_analyze_p(pattern, order, NULL, 0, common);
    free(order);
    double operations = common->fl;
    if (!dissected || operations < 50 * pow(pencil->rows, 1.5)) {
        return dissected;
    }
    cholmod_factor *other = analyze(pattern, fallback, common);
    cholmod_l_free_factor(!other || common->fl < operations ? &dissected : &other, common);
    return dissected ? dissected : other;
}

static fn_footprint footprint_of(const cholmod_factor *symbolic, const fn_pencil *pencil)
{
    double rows = pencil->rows, entries = pencil->row_starts[pencil->rows];
    double kept = sizeof(double) * ((double)symbolic->xsize + rows + (double)symbolic->maxesize);
    double matrix = (sizeof(double) + sizeof(int64_t)) * (entries / 2 + rows);
    double workspace = sizeof(double) * ((double)symbolic->maxcsize + 4 * rows + 5 * (double)symbolic->nsuper);
    return (fn_footprint){.kept = kept, .peak = kept + matrix + workspace};
}

fn_status fn_cholesky_analyze(const fn_pencil *pencil, fn_ordering ordering, const float *points,
                              fn_cholesky_analysis **analysis, fn_footprint *footprint)
{
    fn_cholesky_analysis *made = calloc(1, sizeof *made);
    if (!made) {
        return fn_out_of_memory();
    }
    cholmod_common common;
    start(&common);
    cholmod_sparse *pattern = upper_pattern(pencil, &common);
    if (pattern) {
        made->symbolic = points ? analyze_dissected(pencil, points, pattern, ordering, &common)
                                : analyze(pattern, ordering, &common);
    }
    fn_status status = outcome(&common);
    cholmod_l_free_sparse(&pattern, &common);
    cholmod_l_finish(&common);
    return_freed_memory(pencil->rows);

    made->position = malloc(pencil->rows * sizeof *made->position);
    if (!made->symbolic || !made->position) {
        fn_cholesky_free_analysis(made);
        return status == FN_STATUS_OK ? fn_out_of_memory() : status;
    }
    const int64_t *order = made->symbolic->Perm;
    for (int32_t i = 0; i < pencil->rows; i++) {
        made->position[order[i]] = i;
    }
    *footprint = footprint_of(made->symbolic, pencil);
    *analysis = made;
    return FN_STATUS_OK;
}

void fn_cholesky_free_analysis(fn_cholesky_analysis *analysis)
{
    cholmod_common common;
    start(&common);
    cholmod_l_free_factor(&analysis->symbolic, &common);
    cholmod_l_finish(&common);
    free(analysis->position);
    free(analysis);
}

/* The lower triangle of P (aA + mM) P', which cholmod_factorize would make from one more copy of the matrix. */
static cholmod_sparse *permuted_lower(const fn_cholesky_analysis *analysis, const fn_pencil *pencil,
                                      const fn_weights *weights, cholmod_common *common)
{
    size_t n = pencil->rows;
    cholmod_sparse *lower = cholmod_l_allocate_sparse(n, n, triangle_entries(pencil), 0, 1, -1, CHOLMOD_REAL, common);
    if (!lower) {
        return NULL;
    }
    const int64_t *order = analysis->symbolic->Perm;
    int64_t *starts = lower->p, *indices = lower->i;
    double *values = lower->x;
    size_t count = 0;
    for (int32_t column = 0; column < pencil->rows; column++) {
        for (int32_t k = pencil->row_starts[order[column]]; k < pencil->row_starts[order[column] + 1]; k++) {
            int32_t row = analysis->position[pencil->columns[k]];
            if (row >= column && count < lower->nzmax) {
                indices[count] = row;
                values[count++] = weights->stiffness * pencil->stiffness[k] + weights->mass_real * pencil->mass[k];
            }
        }
        starts[column + 1] = (int64_t)count;
    }
    return lower;
}

static fn_status factorize(fn_cholesky *factor, cholmod_sparse *lower)
{
    cholmod_common *common = &factor->common;
    cholmod_factor *numeric = &factor->numeric;
    if (!cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, numeric, common)) {
        return outcome(common);
    }
    prefer_huge_pages(numeric->x, numeric->xsize * sizeof(double));

    double no_shift[2] = {0, 0};
    fn_openmp openmp = fn_openmp_suspend();
    unsigned subnormals = flush_subnormals();
    cholmod_l_super_numeric(lower, NULL, no_shift, numeric, common);
    restore_subnormals(subnormals);
    fn_openmp_resume(openmp);
    FN_TRY(outcome(common));

    cholmod_l_free_work(common);
    factor->workspace = cholmod_l_zeros(1, workspace_length(numeric), CHOLMOD_REAL, common);
    FN_TRY(outcome(common));
    size_t packed = pack(numeric, factor->workspace->x);
    numeric->x = cholmod_l_realloc(packed, sizeof(double), numeric->x, &numeric->xsize, common);
    factor->permuted = cholmod_l_zeros(numeric->n, 1, CHOLMOD_REAL, common);
    return outcome(common);
}

fn_status fn_cholesky_factor(const fn_cholesky_analysis *analysis, const fn_pencil *pencil, const fn_weights *weights,
                             fn_cholesky **factor)
{
    fn_cholesky *made = calloc(1, sizeof *made);
    if (!made) {
        return fn_out_of_memory();
    }
    start(&made->common);
    made->numeric = *analysis->symbolic;
    made->position = analysis->position;
    cholmod_sparse *lower = permuted_lower(analysis, pencil, weights, &made->common);
    fn_status status = lower ? factorize(made, lower) : outcome(&made->common);
    cholmod_l_free_sparse(&lower, &made->common);
    return_freed_memory(pencil->rows);
    if (status == FN_STATUS_OK) {
        *factor = made;
    } else {
        fn_cholesky_free(made);
    }
    return status;
}

#ifdef __GNUC__
/* Buffers between two solves, each with its size in front. Fresh pages would cost a good part of a solve, and a buffer
 * for each factor a tenth of its memory. */
enum {
    spare_count = 16
};
static size_t *spares[spare_count];

static size_t *take_buffer(size_t bytes)
{
    for (int k = 0; k < spare_count; k++) {
        size_t *spare = __atomic_exchange_n(&spares[k], NULL, __ATOMIC_ACQ_REL);
        if (spare && *spare >= bytes) {
            return spare;
        }
        free(spare);
    }
    size_t *made = malloc(bytes);
    if (made) {
        *made = bytes;
    }
    return made;
}

static void return_buffer(size_t *buffer)
{
    for (int k = 0; k < spare_count && buffer; k++) {
        buffer = __atomic_exchange_n(&spares[k], buffer, __ATOMIC_ACQ_REL);
    }
    free(buffer);
}
#endif

/* Solves three or four vectors side by side. Returns how many it has solved. */
static int32_t solve_four(fn_cholesky *factor, int32_t count, const double *loads, double *solutions)
{
#ifdef __GNUC__
    const int64_t *order = factor->numeric.Perm;
    size_t n = factor->numeric.n, last = count > 3 ? 3 * n : 2 * n;
    size_t *memory = count < 3 ? NULL : take_buffer((n + 1) * sizeof(quad));
    if (memory) {
        quad *x = (quad *)((char *)memory + sizeof(quad) - (uintptr_t)memory % sizeof(quad));
        for (size_t i = 0; i < n; i++) {
            const double *from = loads + order[i];
            x[i] = (quad){from[0], from[n], from[2 * n], from[last]};
        }
        substitute_four(&factor->numeric, x);
        for (size_t i = 0; i < n; i++) {
            quad solved = x[factor->position[i]];
            solutions[i] = solved[0];
            solutions[n + i] = solved[1];
            solutions[2 * n + i] = solved[2];
            solutions[last + i] = solved[3];
        }
        return_buffer(memory);
        return count > 3 ? 4 : 3;
    }
#else
    (void)factor, (void)count, (void)loads, (void)solutions;
#endif
    return 0;
}

/* Of those that are left, the first is permuted into the factor's own buffer, and each other into the solution of the
 * one before. */
fn_status fn_cholesky_solve(fn_cholesky *factor, int32_t count, const double *right_hand_side, double *solution)
{
    const int64_t *order = factor->numeric.Perm;
    size_t n = factor->numeric.n;
    for (int32_t done; (done = solve_four(factor, count, right_hand_side, solution)) > 0; count -= done) {
        right_hand_side += done * n;
        solution += done * n;
    }
    if (count == 0) {
        return FN_STATUS_OK;
    }
    vectors permuted = {.first = factor->permuted->x, .others = solution, .length = n, .count = count};
    for (int32_t k = 0; k < count; k++) {
        double *x = vector_at(permuted, k);
        for (size_t i = 0; i < n; i++) {
            x[i] = right_hand_side[k * n + order[i]];
        }
    }
    substitute(&factor->numeric, permuted, factor->workspace->x);
    for (int32_t k = count; k-- > 0;) {
        const double *x = vector_at(permuted, k);
        for (size_t i = 0; i < n; i++) {
            solution[k * n + order[i]] = x[i];
        }
    }
    return FN_STATUS_OK;
}

void fn_cholesky_free(fn_cholesky *factor)
{
#ifdef __GNUC__
    for (int k = 0; k < spare_count; k++) {
        free(__atomic_exchange_n(&spares[k], NULL, __ATOMIC_ACQ_REL));
    }
#endif
    cholmod_l_free(factor->numeric.xsize, sizeof(double), factor->numeric.x, &factor->common);
    cholmod_l_free_dense(&factor->permuted, &factor->common);
    cholmod_l_free_dense(&factor->workspace, &factor->common);
    cholmod_l_finish(&factor->common);
    free(factor);
}
