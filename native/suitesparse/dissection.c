/* Nested dissection by coordinates. A set of rows is cut in half across one of a few directions, whichever leaves the
 * fewest rows along the cut; those come last. On a surface mesh that leaves less fill than AMD, in less time. */
#include "dissection.h"

#include <math.h>
#include <stdlib.h>

enum {
    leaf_rows = 8,
    few_rows = 2000,
    median_samples = 63
};

/* The diagonals of the plane follow the axes. */
static const float directions[][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.7071F, 0.7071F, 0}, {0.7071F, -0.7071F, 0}};

typedef struct {
    float point[3];
    float reach; /* no neighbour is farther */
    int32_t row;
} vertex;

typedef struct {
    const fn_pencil *pencil;
    const float *points;
    char *separated; /* by row: whether an earlier cut took it */
} graph;

typedef struct {
    const float *direction;
    float level;
} cut;

typedef enum {
    below,
    above,
    separator
} side;

static float along(const float *direction, const float *point)
{
    return direction[0] * point[0] + direction[1] * point[1] + direction[2] * point[2];
}

static int has_neighbour_above(const graph *mesh, cut plane, int32_t row)
{
    for (int32_t k = mesh->pencil->row_starts[row]; k < mesh->pencil->row_starts[row + 1]; k++) {
        size_t other = mesh->pencil->columns[k];
        if (along(plane.direction, mesh->points + 3 * other) > plane.level && !mesh->separated[other]) {
            return 1;
        }
    }
    return 0;
}

/* Few vertices are near the cut, so only that test is a branch. */
static inline side side_of(const graph *mesh, cut plane, const vertex *v)
{
    float height = along(plane.direction, v->point) - plane.level;
    if (fabsf(2 * height + v->reach) <= v->reach && height <= 0 && has_neighbour_above(mesh, plane, v->row)) {
        return separator;
    }
    return height > 0 ? above : below;
}

/* At the median of a sample, by the golden ratio so that no pattern in the numbering misleads it. */
static cut median_cut(const vertex *set, int32_t count, const float *direction)
{
    float sorted[median_samples] = {0};
    for (int i = 0, place; i < median_samples; i++) {
        uint32_t fraction = (uint32_t)i * 0x9E3779B9U;
        float height = along(direction, set[(uint64_t)count * fraction >> 32].point);
        for (place = i; place > 0 && sorted[place - 1] > height; place--) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = height;
    }
    return (cut){direction, sorted[median_samples / 2]};
}

/* The separator's size against the balance of the halves. */
static double cost_of(const graph *mesh, const vertex *set, int32_t count, cut plane)
{
    int32_t upper = 0, along_cut = 0;
    for (int32_t i = 0; i < count; i++) {
        side found = side_of(mesh, plane, set + i);
        upper += found == above;
        along_cut += found == separator;
    }
    return upper == 0 ? INFINITY : along_cut / (upper * (count - upper - along_cut + 0.5));
}

/* Across the middle of the side of their box that spans the most edges, going by those of one vertex. */
static cut halving_cut(const graph *mesh, const vertex *set, int32_t count)
{
    cut best = {NULL, 0};
    float most = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = set->point[axis], high = low, edge = 0;
        for (int32_t i = 1; i < count; i++) {
            low = set[i].point[axis] < low ? set[i].point[axis] : low;
            high = set[i].point[axis] > high ? set[i].point[axis] : high;
        }
        for (int32_t k = mesh->pencil->row_starts[set->row]; k < mesh->pencil->row_starts[set->row + 1]; k++) {
            edge += fabsf(mesh->points[3 * (size_t)mesh->pencil->columns[k] + axis] - set->point[axis]);
        }
        float middle = low + 0.499F * (high - low), span = (high - low) / (edge + 1e-3F * set->reach);
        if (middle < high && span > most) {
            best = (cut){directions[axis], middle};
            most = span;
        }
    }
    return best;
}

static int varies(const vertex *set, int32_t count, const float *direction)
{
    int32_t same = 1;
    while (same < count && along(direction, set[same].point) == along(direction, set[0].point)) {
        same++;
    }
    return same < count;
}

static cut best_cut(const graph *mesh, const vertex *set, int32_t count)
{
    cut best = {NULL, 0};
    double least = INFINITY;
    for (size_t i = 0; i < sizeof directions / sizeof *directions; i++) {
        if (varies(set, count, directions[i])) {
            cut plane = median_cut(set, count, directions[i]);
            double cost = cost_of(mesh, set, count, plane);
            best = cost < least ? plane : best;
            least = cost < least ? cost : least;
        }
    }
    return best;
}

static void swap(vertex *a, vertex *b)
{
    vertex kept = *a;
    *a = *b;
    *b = kept;
}

/* Leaves the rows below the cut, those above it, and then the separator. The depth bounds the stack. */
static void arrange(const graph *mesh, vertex *set, int32_t count, int depth)
{
    if (count <= leaf_rows || depth == 200) {
        return;
    }
    cut plane = count < few_rows ? halving_cut(mesh, set, count) : best_cut(mesh, set, count);
    if (!plane.direction) {
        return;
    }
    int32_t lower = 0, end = count;
    for (int32_t i = 0; i < end;) {
        side found = side_of(mesh, plane, set + i);
        if (found == separator) {
            swap(set + i, set + --end);
        } else {
            swap(set + i++, set + lower);
            lower += found == below;
        }
    }
    for (int32_t i = end; i < count; i++) {
        mesh->separated[set[i].row] = 1;
    }
    arrange(mesh, set, lower, depth + 1);
    arrange(mesh, set + lower, end - lower, depth + 1);
}

static vertex vertex_of(const graph *mesh, int32_t row)
{
    const float *own = mesh->points + 3 * (size_t)row;
    float farthest = 0;
    for (int32_t k = mesh->pencil->row_starts[row]; k < mesh->pencil->row_starts[row + 1]; k++) {
        const float *other = mesh->points + 3 * (size_t)mesh->pencil->columns[k];
        float edge[3] = {other[0] - own[0], other[1] - own[1], other[2] - own[2]}, square = along(edge, edge);
        farthest = square > farthest ? square : farthest;
    }
    return (vertex){{own[0], own[1], own[2]}, 1.01F * sqrtf(farthest), row};
}

int64_t *dissect(const fn_pencil *pencil, const float *points)
{
    graph mesh = {pencil, points, calloc(pencil->rows, 1)};
    vertex *all = calloc(pencil->rows, sizeof *all);
    int64_t *order = mesh.separated && all ? malloc(pencil->rows * sizeof *order) : NULL;
    if (order) {
        for (int32_t row = 0; row < pencil->rows; row++) {
            all[row] = vertex_of(&mesh, row);
        }
        arrange(&mesh, all, pencil->rows, 0);
        for (int32_t i = 0; i < pencil->rows; i++) {
            order[i] = all[i].row;
        }
    }
    free(mesh.separated);
    free(all);
    return order;
}
