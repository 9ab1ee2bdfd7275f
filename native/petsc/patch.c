#include "patch.h"
#include "support.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The substitutions are most of an iteration's time, and distributions compile for the oldest processors. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define WIDE_VECTORS __attribute__((target_clones("fma", "default")))
#else
#define WIDE_VECTORS
#endif

/* The columns that a substitution takes in one pass. */
enum {
    strip = 4
};

typedef struct {
    int32_t first, width, height; /* its rows are its own steps, and then those below */
    const int32_t *below;
} supernode;

/* The factor in the making: each supernode is a dense panel by columns. */
typedef struct {
    double *panels, *update;
    size_t *offsets;
    int32_t *step_of;      /* by place */
    int32_t *supernode_of; /* by step */
    int32_t *positions;    /* in one panel, by step */
    int32_t *targets;      /* in one panel, by row of the update */
} workspace;

/* The real routines of the LAPACK that PETSc itself uses, to which its flags do not link. Fortran takes the length of
 * each text last. */
typedef const PetscBLASInt *count_in;
static void (*potrf)(const char *, count_in, double *, count_in, PetscBLASInt *, size_t);
static void (*trsm)(const char *, const char *, const char *, const char *, count_in, count_in, const double *,
                    const double *, count_in, double *, count_in, size_t, size_t, size_t, size_t);
static void (*syrk)(const char *, const char *, count_in, count_in, const double *, const double *, count_in,
                    const double *, double *, count_in, size_t, size_t);

static PetscErrorCode find_routine(const char *name, void *address)
{
    const char *const suffixes[] = {sizeof(PetscBLASInt) == sizeof(int64_t) ? "_64_" : "_", "_", ""};
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        char symbol[32];
        snprintf(symbol, sizeof symbol, "%s%s", name, suffixes[i]);
        fn_function routine = fn_find_function_from((fn_function)PetscInitialize, symbol);
        if (routine) {
            memcpy(address, &routine, sizeof routine);
            return 0;
        }
    }
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_LIB, "its LAPACK is hidden, so -pc_type must name another preconditioner");
}

static inline supernode supernode_at(const elimination *plan, int32_t k)
{
    int32_t width = plan->first[k + 1] - plan->first[k];
    return (supernode){plan->first[k], width, width + plan->starts[k + 1] - plan->starts[k],
                       plan->below + plan->starts[k]};
}

static void find_positions(supernode node, int32_t *positions)
{
    for (int32_t i = 0; i < node.height; i++) {
        positions[i < node.width ? node.first + i : node.below[i - node.width]] = i;
    }
}

static void load_panels(const submatrix *matrix, const elimination *plan, double boost, workspace *work)
{
    memset(work->panels, 0, work->offsets[plan->supernodes] * sizeof *work->panels);
    for (int32_t k = 0; k < plan->supernodes; k++) {
        supernode node = supernode_at(plan, k);
        find_positions(node, work->positions);
        for (int32_t j = 0; j < node.width; j++) {
            double *column = work->panels + work->offsets[k] + (size_t)j * node.height;
            int32_t row = matrix->rows[plan->order[node.first + j]];
            for (PetscInt e = matrix->row_starts[row]; e < matrix->row_starts[row + 1]; e++) {
                int32_t place = matrix->places[matrix->columns[e]];
                if (place >= 0 && work->step_of[place] >= node.first + j) {
                    column[work->positions[work->step_of[place]]] = PetscRealPart(matrix->values[e]);
                }
            }
            column[j] *= 1 + boost;
        }
    }
}

static void subtract_update(const elimination *plan, supernode source, workspace *work)
{
    int32_t count = source.height - source.width;
    for (int32_t j = 0; j < count;) {
        int32_t k = work->supernode_of[source.below[j]];
        supernode target = supernode_at(plan, k);
        find_positions(target, work->positions);
        for (int32_t i = j; i < count; i++) {
            work->targets[i] = work->positions[source.below[i]];
        }
        for (; j < count && source.below[j] < target.first + target.width; j++) {
            double *column = work->panels + work->offsets[k] + (size_t)work->targets[j] * target.height;
            const double *update = work->update + (size_t)j * count;
            for (int32_t i = j; i < count; i++) {
                column[work->targets[i]] -= update[i];
            }
        }
    }
}

/* Returns whether all pivots were positive. */
static int factor_panels(const elimination *plan, workspace *work)
{
    const double one = 1, zero = 0;
    for (int32_t k = 0; k < plan->supernodes; k++) {
        supernode node = supernode_at(plan, k);
        double *panel = work->panels + work->offsets[k];
        PetscBLASInt width = node.width, height = node.height, count = height - width, failure = 0;
        potrf("L", &width, panel, &height, &failure, 1);
        if (failure) {
            return 0;
        }
        if (count > 0) {
            trsm("R", "L", "T", "N", &count, &width, &one, panel, &height, panel + width, &height, 1, 1, 1, 1);
            syrk("L", "N", &count, &width, &one, panel + width, &height, &zero, work->update, &count, 1, 1);
            subtract_update(plan, node, work);
        }
    }
    return 1;
}

static void keep_factor(const workspace *work, patch *factor)
{
    float *next = factor->lower;
    for (int32_t k = 0; k < factor->plan.supernodes; k++) {
        supernode node = supernode_at(&factor->plan, k);
        for (int32_t j = 0; j < node.width; j++) {
            const double *column = work->panels + work->offsets[k] + (size_t)j * node.height;
            double inverse = 1 / column[j];
            factor->inverse_pivots[node.first + j] = inverse * inverse;
            for (int32_t i = j + 1; i < node.height; i++) {
                double entry = inverse * column[i];
                *next++ = fabs(entry) < FLT_MIN ? 0 : (float)entry;
            }
        }
    }
}

static PetscErrorCode allocate(patch *factor, workspace *work)
{
    const elimination *plan = &factor->plan;
    int32_t size = factor->size;
    size_t most_below = 1;
    PetscCall(PetscCalloc5(plan->supernodes + 1, &work->offsets, size, &work->step_of, size, &work->supernode_of, size,
                           &work->positions, size, &work->targets));
    for (int32_t k = 0; k < plan->supernodes; k++) {
        supernode node = supernode_at(plan, k);
        size_t width = node.width, height = node.height;
        work->offsets[k + 1] = work->offsets[k] + width * height;
        factor->entries += width * height - width * (width + 1) / 2;
        most_below = PetscMax(most_below, height - width);
        for (int32_t step = node.first; step < node.first + node.width; step++) {
            work->supernode_of[step] = k;
            work->step_of[plan->order[step]] = step;
        }
    }
    PetscCall(PetscMalloc2(size, &factor->inverse_pivots, factor->entries + 1, &factor->lower));
    return PetscMalloc2(work->offsets[plan->supernodes], &work->panels, most_below * most_below, &work->update);
}

static PetscErrorCode factor_in(const submatrix *matrix, patch *factor, workspace *work)
{
    if (!syrk) {
        PetscCall(find_routine("dpotrf", &potrf));
        PetscCall(find_routine("dtrsm", &trsm));
        PetscCall(find_routine("dsyrk", &syrk));
    }
    PetscCall(plan_elimination(matrix, &factor->plan));
    PetscCall(allocate(factor, work));

    /* Rounding can spoil a pivot in thin layers. A heavier diagonal costs only iterations, and in the end it dominates.
     * Whether the matrix itself is indefinite is for CG to find. */
    static const double boosts[] = {0, 1e-14, 1e-12, 1e-9, 1e-6, 1e-3, 1, 1e6};
    for (size_t attempt = 0; attempt < sizeof boosts / sizeof *boosts; attempt++) {
        load_panels(matrix, &factor->plan, boosts[attempt], work);
        if (factor_panels(&factor->plan, work)) {
            keep_factor(work, factor);
            for (int32_t step = 0; step < factor->size; step++) {
                factor->plan.order[step] = matrix->rows[factor->plan.order[step]];
            }
            return 0;
        }
    }
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MAT_CH_ZRPVT, "a patch of the matrix is not positive definite");
}

PetscErrorCode factor_patch(const submatrix *matrix, patch *factor)
{
    workspace work = {0};
    factor->size = matrix->size;
    PetscErrorCode error = factor_in(matrix, factor, &work);
    PetscCall(PetscFree2(work.panels, work.update));
    PetscCall(PetscFree5(work.offsets, work.step_of, work.supernode_of, work.positions, work.targets));
    return error;
}

/* One supernode's columns of L, applied to its rows in x. Returns the columns of the next. */
WIDE_VECTORS static const float *forward(const float *lower, int32_t width, int32_t height, double *restrict x)
{
    for (; width >= strip; width -= strip, height -= strip, x += strip) {
        /* Each is indexed by row. */
        const float *a = lower - 1, *b = a + height - 2, *c = b + height - 3, *d = c + height - 4;
        double x0 = x[0], x1 = x[1] -= a[1] * x0, x2 = x[2] -= a[2] * x0 + b[2] * x1;
        double x3 = x[3] -= a[3] * x0 + b[3] * x1 + c[3] * x2;
#pragma omp simd
        for (int32_t i = strip; i < height; i++) {
            x[i] = x[i] - a[i] * x0 - b[i] * x1 - c[i] * x2 - d[i] * x3;
        }
        lower = d + height;
    }
    for (; width > 0; width--, x++) {
        double x0 = x[0];
        height--;
#pragma omp simd
        for (int32_t i = 0; i < height; i++) {
            x[i + 1] -= lower[i] * x0;
        }
        lower += height;
    }
    return lower;
}

/* Likewise for L', given the end of the supernode's columns. Returns their start. */
WIDE_VECTORS static const float *backward(const float *lower, int32_t width, int32_t height, double *restrict x)
{
    x += width;
    height -= width;
    for (; width % strip; width--, height++, x--) {
        double sum = 0;
        lower -= height;
#pragma omp simd reduction(+ : sum)
        for (int32_t i = 0; i < height; i++) {
            sum += lower[i] * x[i];
        }
        x[-1] -= sum;
    }
    for (; width > 0; width -= strip) {
        x -= strip;
        height += strip;
        const float *d = lower - height, *c = d - height + 4, *b = c - height + 3, *a = b - height + 2;
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
#pragma omp simd reduction(+ : s0, s1, s2, s3)
        for (int32_t i = strip; i < height; i++) {
            s0 += a[i] * x[i];
            s1 += b[i] * x[i];
            s2 += c[i] * x[i];
            s3 += d[i] * x[i];
        }
        x[3] -= s3;
        x[2] -= s2 + c[3] * x[3];
        x[1] -= s1 + b[3] * x[3] + b[2] * x[2];
        x[0] -= s0 + a[3] * x[3] + a[2] * x[2] + a[1] * x[1];
        lower = a + 1;
    }
    return lower;
}

static void gather(supernode node, const double *x, double *rows)
{
    memcpy(rows, x + node.first, node.width * sizeof *x);
    for (int32_t i = node.width; i < node.height; i++) {
        rows[i] = x[node.below[i - node.width]];
    }
}

void solve_patch(const patch *factor, const double *load, double *sum, int stride, double *work)
{
    const elimination *plan = &factor->plan;
    const float *lower = factor->lower;
    double *x = work, *rows = work + factor->size;
    for (int32_t step = 0; step < factor->size; step++) {
        x[step] = load[(size_t)stride * plan->order[step]];
    }
    for (int32_t k = 0; k < plan->supernodes; k++) {
        supernode node = supernode_at(plan, k);
        gather(node, x, rows);
        lower = forward(lower, node.width, node.height, rows);
        for (int32_t i = 0; i < node.width; i++) {
            x[node.first + i] = rows[i] * factor->inverse_pivots[node.first + i];
        }
        for (int32_t i = node.width; i < node.height; i++) {
            x[node.below[i - node.width]] = rows[i];
        }
    }
    for (int32_t k = plan->supernodes - 1; k >= 0; k--) {
        supernode node = supernode_at(plan, k);
        gather(node, x, rows);
        lower = backward(lower, node.width, node.height, rows);
        memcpy(x + node.first, rows, node.width * sizeof *x);
    }
    for (int32_t step = 0; step < factor->size; step++) {
        sum[(size_t)stride * plan->order[step]] += x[step];
    }
}

void free_patch(patch *factor)
{
    free_elimination(&factor->plan);
    (void)PetscFree2(factor->inverse_pivots, factor->lower);
}
