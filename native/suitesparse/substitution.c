/* Forward and back substitution on a supernodal factor. CHOLMOD's own makes four BLAS calls per supernode, most of them
 * tiny, and OpenBLAS takes a process-wide lock in them: two shifts solved at once were no faster than in turn. */
#include "substitution.h"

#include <stdint.h>
#include <string.h>

enum {
    panel_width = 4,
    prefetch_bytes = 3072
};

/* The processor's own prefetcher stops at each page. The address may lie outside the factor. */
static inline void prefetch(const double *values, intptr_t offset)
{
#ifdef __GNUC__
    __builtin_prefetch((const void *)((intptr_t)values + offset)); /* NOLINT(performance-no-int-to-ptr) */
#else
    (void)values, (void)offset;
#endif
}

/* A dense block by columns, whose first rows are those of its own columns. */
typedef struct {
    int64_t columns, rows;
    const int64_t *indices;
} supernode;

static supernode supernode_at(const cholmod_factor *factor, size_t k)
{
    const int64_t *first_columns = factor->super, *index_starts = factor->pi;
    return (supernode){.columns = first_columns[k + 1] - first_columns[k],
                       .rows = index_starts[k + 1] - index_starts[k],
                       .indices = (const int64_t *)factor->s + index_starts[k]};
}

size_t workspace_length(const cholmod_factor *factor)
{
    int64_t longest = 1;
    for (size_t k = 0; k < factor->nsuper; k++) {
        int64_t rows = supernode_at(factor, k).rows;
        longest = rows > longest ? rows : longest;
    }
    return panel_width * (size_t)longest;
}

/* A panel is a few columns of a supernode: its triangle by rows, with the reciprocals of the diagonal, and then its
 * other rows one after another. So the factor streams through memory, in a quarter as many short loops. */
static int64_t panel_size(int64_t width, int64_t rows)
{
    return width * rows - width * (width - 1) / 2;
}

static int64_t width_at(supernode block, int64_t column)
{
    return block.columns - column < panel_width ? block.columns - column : panel_width;
}

size_t pack(cholmod_factor *factor, double *workspace)
{
    const int64_t *value_starts = factor->px;
    double *values = factor->x;
    size_t count = 0;
    for (size_t k = 0; k < factor->nsuper; k++) {
        supernode block = supernode_at(factor, k);
        for (int64_t first = 0; first < block.columns; first += panel_width) {
            const double *corner = values + value_starts[k] + first * block.rows + first;
            int64_t width = width_at(block, first), size = 0;
            for (int64_t i = 0; i < block.rows - first; i++) {
                for (int64_t j = 0; j < width && j <= i; j++) {
                    workspace[size++] = i == j ? 1 / corner[j * block.rows + i] : corner[j * block.rows + i];
                }
            }
            memcpy(values + count, workspace, size * sizeof *values);
            count += size;
        }
    }
    return count;
}

static inline void forward_panel(int width, int64_t rows, const double *restrict values, double *restrict local)
{
    double solved[panel_width];
    for (int i = 0; i < width; i++) {
        double sum = local[i];
        for (int j = 0; j < i; j++) {
            sum -= *values++ * solved[j];
        }
        local[i] = solved[i] = sum * *values++;
    }
    for (int64_t i = width; i < rows; i++, values += width) {
        prefetch(values, prefetch_bytes);
        double sum = values[0] * solved[0];
        for (int j = 1; j < width; j++) {
            sum += values[j] * solved[j];
        }
        local[i] -= sum;
    }
}

static inline void backward_panel(int width, int64_t rows, const double *restrict end, double *restrict local)
{
    double sums[panel_width] = {0};
    for (int64_t i = rows - 1; i >= width; i--) {
        end -= width;
        prefetch(end, -prefetch_bytes);
        for (int j = 0; j < width; j++) {
            sums[j] += end[j] * local[i];
        }
    }
    for (int i = width - 1; i >= 0; i--) {
        end -= i + 1;
        local[i] = (local[i] - sums[i]) * end[i];
        for (int j = 0; j < i; j++) {
            sums[j] += end[j] * local[i];
        }
    }
}

/* Returns where the block's values end. A constant width lets the compiler unroll. */
static const double *forward(supernode block, const double *values, double *local)
{
    for (int64_t first = 0; first < block.columns; first += panel_width) {
        int64_t width = width_at(block, first), rows = block.rows - first;
        switch (width) {
        case 1:
            forward_panel(1, rows, values, local + first);
            break;
        case 2:
            forward_panel(2, rows, values, local + first);
            break;
        case 3:
            forward_panel(3, rows, values, local + first);
            break;
        default:
            forward_panel(panel_width, rows, values, local + first);
        }
        values += panel_size(width, rows);
    }
    return values;
}

/* Starts where they end, and returns where they start. */
static const double *backward(supernode block, const double *end, double *local)
{
    for (int64_t first = (block.columns - 1) / panel_width * panel_width; first >= 0; first -= panel_width) {
        int64_t width = width_at(block, first), rows = block.rows - first;
        switch (width) {
        case 1:
            backward_panel(1, rows, end, local + first);
            break;
        case 2:
            backward_panel(2, rows, end, local + first);
            break;
        case 3:
            backward_panel(3, rows, end, local + first);
            break;
        default:
            backward_panel(panel_width, rows, end, local + first);
        }
        end -= panel_size(width, rows);
    }
    return end;
}

static void gather(supernode block, const double *x, double *local)
{
    for (int64_t i = 0; i < block.rows; i++) {
        local[i] = x[block.indices[i]];
    }
}

static void scatter(supernode block, int64_t rows, const double *local, double *x)
{
    for (int64_t i = 0; i < rows; i++) {
        x[block.indices[i]] = local[i];
    }
}

/* All vectors take a supernode in turn, while it is in the cache. */
void substitute(const cholmod_factor *factor, vectors x, double *workspace)
{
    const double *values = factor->x, *next = values;
    for (size_t k = 0; k < factor->nsuper; k++, values = next) {
        supernode block = supernode_at(factor, k);
        for (int32_t j = 0; j < x.count; j++) {
            gather(block, vector_at(x, j), workspace);
            next = forward(block, values, workspace);
            scatter(block, block.rows, workspace, vector_at(x, j));
        }
    }
    for (size_t k = factor->nsuper; k-- > 0; values = next) {
        supernode block = supernode_at(factor, k);
        for (int32_t j = 0; j < x.count; j++) {
            gather(block, vector_at(x, j), workspace);
            next = backward(block, values, workspace);
            scatter(block, block.columns, workspace, vector_at(x, j));
        }
    }
}

#ifdef __GNUC__
#define INLINED static inline __attribute__((always_inline))

/* Rows go straight to x: a quad is as wide as a gather would make it. */
INLINED void forward_four(int width, int64_t rows, const double *values, const int64_t *indices, quad *x)
{
    quad solved[panel_width], *own = x + indices[0];
    for (int i = 0; i < width; i++) {
        quad sum = own[i];
        for (int j = 0; j < i; j++) {
            sum -= *values++ * solved[j];
        }
        own[i] = solved[i] = sum * *values++;
    }
    for (int64_t i = width; i < rows; i++, values += width) {
        prefetch(values, prefetch_bytes);
        quad sum = values[0] * solved[0];
        for (int j = 1; j < width; j++) {
            sum += values[j] * solved[j];
        }
        x[indices[i]] -= sum;
    }
}

INLINED void backward_four(int width, int64_t rows, const double *end, const int64_t *indices, quad *x)
{
    quad sums[panel_width] = {0}, *own = x + indices[0];
    for (int64_t i = rows - 1; i >= width; i--) {
        end -= width;
        prefetch(end, -prefetch_bytes);
        quad known = x[indices[i]];
        for (int j = 0; j < width; j++) {
            sums[j] += end[j] * known;
        }
    }
    for (int i = width - 1; i >= 0; i--) {
        end -= i + 1;
        quad solved = own[i] = (own[i] - sums[i]) * end[i];
        for (int j = 0; j < i; j++) {
            sums[j] += end[j] * solved;
        }
    }
}

INLINED void sweep_four(const cholmod_factor *factor, quad *x)
{
    const double *values = factor->x;
    for (size_t k = 0; k < factor->nsuper; k++) {
        supernode block = supernode_at(factor, k);
        for (int64_t first = 0; first < block.columns; first += panel_width) {
            int64_t width = width_at(block, first), rows = block.rows - first;
            if (width == panel_width) {
                forward_four(panel_width, rows, values, block.indices + first, x);
            } else {
                forward_four((int)width & 3, rows, values, block.indices + first, x);
            }
            values += panel_size(width, rows);
        }
    }
    for (size_t k = factor->nsuper; k-- > 0;) {
        supernode block = supernode_at(factor, k);
        for (int64_t first = (block.columns - 1) / panel_width * panel_width; first >= 0; first -= panel_width) {
            int64_t width = width_at(block, first), rows = block.rows - first;
            if (width == panel_width) {
                backward_four(panel_width, rows, values, block.indices + first, x);
            } else {
                backward_four((int)width & 3, rows, values, block.indices + first, x);
            }
            values -= panel_size(width, rows);
        }
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void sweep_four_wide(const cholmod_factor *factor, quad *x)
{
    sweep_four(factor, x);
}
#endif

void substitute_four(const cholmod_factor *factor, quad *x)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        sweep_four_wide(factor, x);
        return;
    }
#endif
    sweep_four(factor, x);
}
#endif
