/* P (aA + mM) Q = L U by complex UMFPACK. The arrays are read by columns, which for a pencil are its rows. */
#include "library.h"

#include <stdlib.h>
#include <string.h>
#include <umfpack.h>

#if SUITESPARSE_MAIN_VERSION < 6
typedef SuiteSparse_long wide_index;
#else
typedef int64_t wide_index;
#endif

static const size_t complex_bytes = 2 * sizeof(double);

struct fn_lu_analysis {
    double control[UMFPACK_CONTROL];
    wide_index *starts, *indices;
    void *symbolic;
};

struct fn_lu {
    const fn_lu_analysis *analysis;
    size_t rows;
    void *numeric;
    wide_index *index_workspace;
    double *workspace, *right_hand_side;
};

static fn_status outcome(wide_index status)
{
    switch (status) {
    case UMFPACK_OK:
        return FN_STATUS_OK;
    case UMFPACK_ERROR_out_of_memory:
        return fn_out_of_memory();
    case UMFPACK_WARNING_singular_matrix:
        return fn_fail(FN_STATUS_FAILED, "UMFPACK found the matrix singular");
    default:
        return fn_fail(FN_STATUS_FAILED, "UMFPACK failed with status %d", (int)status);
    }
}

/* UMFPACK's own estimates allow for any pivot order, and are often tens of times too high. */
static fn_footprint footprint_of(const double *info, const fn_pencil *pencil)
{
    double rows = pencil->rows, entries = pencil->row_starts[pencil->rows];
    double factor_entries = info[UMFPACK_SYMMETRIC_LUNZ], front = info[UMFPACK_SYMMETRIC_DMAX];
    double kept = (double)complex_bytes * (1.1 * factor_entries + 10 * rows);
    double workspace = (double)complex_bytes * (0.2 * factor_entries + 3 * front * front + 3 * entries + 10 * rows);
    return (fn_footprint){.kept = kept, .peak = kept + workspace};
}

static fn_status analyze(fn_lu_analysis *analysis, const fn_pencil *pencil, fn_ordering ordering, double *info)
{
    static const double orderings[] = {[FN_ORDERING_AUTOMATIC] = UMFPACK_ORDERING_CHOLMOD,
                                       [FN_ORDERING_AMD] = UMFPACK_ORDERING_AMD,
                                       [FN_ORDERING_METIS] = UMFPACK_ORDERING_METIS};
    double *control = analysis->control;
    umfpack_zl_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_ORDERING] = orderings[ordering];
    control[UMFPACK_SINGLETONS] = 0;
    control[UMFPACK_IRSTEP] = 0;

    save_signal_handlers(ordering);
    wide_index status = umfpack_zl_symbolic(pencil->rows, pencil->rows, analysis->starts, analysis->indices, NULL, NULL,
                                            &analysis->symbolic, control, info);
    restore_signal_handlers(ordering);
    int lacks_metis = status == UMFPACK_ERROR_ordering_failed && ordering != FN_ORDERING_AMD;
    return lacks_metis ? analyze(analysis, pencil, FN_ORDERING_AMD, info) : outcome(status);
}

static wide_index *widen(const int32_t *narrow, size_t count)
{
    wide_index *wide = malloc(count * sizeof *wide);
    for (size_t i = 0; wide && i < count; i++) {
        wide[i] = narrow[i];
    }
    return wide;
}

fn_status fn_lu_analyze(const fn_pencil *pencil, fn_ordering ordering, fn_lu_analysis **analysis,
                        fn_footprint *footprint)
{
    fn_lu_analysis *made = calloc(1, sizeof *made);
    if (!made) {
        return fn_out_of_memory();
    }
    double info[UMFPACK_INFO] = {0};
    made->starts = widen(pencil->row_starts, (size_t)pencil->rows + 1);
    made->indices = widen(pencil->columns, pencil->row_starts[pencil->rows]);
    fn_status status = made->starts && made->indices ? analyze(made, pencil, ordering, info) : fn_out_of_memory();
    if (status == FN_STATUS_OK) {
        *footprint = footprint_of(info, pencil);
        *analysis = made;
    } else {
        fn_lu_free_analysis(made);
    }
    return status;
}

void fn_lu_free_analysis(fn_lu_analysis *analysis)
{
    umfpack_zl_free_symbolic(&analysis->symbolic);
    free(analysis->starts);
    free(analysis->indices);
    free(analysis);
}

static fn_status factorize(fn_lu *factor, const fn_pencil *pencil, const fn_weights *weights)
{
    size_t entries = pencil->row_starts[pencil->rows];
    double *values = malloc(entries * complex_bytes);
    if (!values) {
        return fn_out_of_memory();
    }
    for (size_t k = 0; k < entries; k++) {
        values[2 * k] = weights->stiffness * pencil->stiffness[k] + weights->mass_real * pencil->mass[k];
        values[2 * k + 1] = weights->mass_imaginary * pencil->mass[k];
    }
    const fn_lu_analysis *analysis = factor->analysis;
    fn_openmp openmp = fn_openmp_suspend();
    unsigned subnormals = flush_subnormals();
    wide_index status = umfpack_zl_numeric(analysis->starts, analysis->indices, values, NULL, analysis->symbolic,
                                           &factor->numeric, analysis->control, NULL);
    restore_subnormals(subnormals);
    fn_openmp_resume(openmp);
    free(values);
    FN_TRY(outcome(status));

    factor->index_workspace = malloc(factor->rows * sizeof *factor->index_workspace);
    factor->workspace = malloc(2 * factor->rows * complex_bytes);
    factor->right_hand_side = malloc(factor->rows * complex_bytes);
    return factor->index_workspace && factor->workspace && factor->right_hand_side ? FN_STATUS_OK : fn_out_of_memory();
}

fn_status fn_lu_factor(const fn_lu_analysis *analysis, const fn_pencil *pencil, const fn_weights *weights,
                       fn_lu **factor)
{
    fn_lu *made = calloc(1, sizeof *made);
    if (!made) {
        return fn_out_of_memory();
    }
    made->analysis = analysis;
    made->rows = pencil->rows;
    fn_status status = factorize(made, pencil, weights);
    if (status == FN_STATUS_OK) {
        *factor = made;
    } else {
        fn_lu_free(made);
    }
    return status;
}

fn_status fn_lu_solve(fn_lu *factor, const double *right_hand_side, double *solution)
{
    /* The copy lets the caller solve in place. Without iterative refinement UMFPACK does not read the matrix. */
    memcpy(factor->right_hand_side, right_hand_side, factor->rows * complex_bytes);
    return outcome(umfpack_zl_wsolve(UMFPACK_A, NULL, NULL, NULL, NULL, solution, NULL, factor->right_hand_side, NULL,
                                     factor->numeric, factor->analysis->control, NULL, factor->index_workspace,
                                     factor->workspace));
}

void fn_lu_free(fn_lu *factor)
{
    umfpack_zl_free_numeric(&factor->numeric);
    free(factor->index_workspace);
    free(factor->workspace);
    free(factor->right_hand_side);
    free(factor);
}
