/* The floor: one Poisson solve by CHOLMOD, ordered by AMD in 2D and METIS in 3D. */
#include "stencil.h"

#include <cholmod.h>

int main(int argc, char **argv)
{
    grid box = read_grid(argc, argv);
    cholmod_common common;
    cholmod_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = box.dimension == 3 ? CHOLMOD_METIS : CHOLMOD_AMD;

    size_t n = box.rows, per_row = box.dimension == 3 ? 8 : 4;
    cholmod_sparse *upper = cholmod_allocate_sparse(n, n, n * per_row, 1, 1, 1, CHOLMOD_REAL, &common);
    int *starts = upper->p, *indices = upper->i, count = 0;
    double *values = upper->x;
    for (int row = 0; row < box.rows; row++) {
        int columns[most_row_entries];
        double stiffness[most_row_entries], mass[most_row_entries];
        int length = stencil_row(&box, row, columns, stiffness, mass);
        for (int k = 0; k < length && columns[k] <= row; k++) {
            indices[count] = columns[k];
            values[count++] = stiffness[k];
        }
        starts[row + 1] = count;
    }

    cholmod_factor *factor = cholmod_analyze(upper, &common);
    cholmod_factorize(upper, factor, &common);
    cholmod_dense *solution = cholmod_solve(CHOLMOD_A, factor, cholmod_ones(n, 1, CHOLMOD_REAL, &common), &common);
    if (common.status != CHOLMOD_OK) {
        return 1;
    }
    report("first_value", ((double *)solution->x)[0]);
    return 0;
}
