/* The bare UMFPACK calls of the sinc method for beta = 1/2: DIMENSION CELLS N STRIDE takes every STRIDE-th node. */
#include "stencil.h"

#include <math.h>
#include <stdlib.h>
#include <umfpack.h>

int main(int argc, char **argv)
{
    grid box = read_grid(argc, argv);
    int last = argc > 3 ? atoi(argv[3]) : 400, stride = argc > 4 ? atoi(argv[4]) : 1, nodes = 0;
    size_t n = box.rows, room = n * most_row_entries;
    int *starts = calloc(n + 1, sizeof *starts), *columns = malloc(room * sizeof *columns);
    double *stiffness = malloc(room * sizeof(double)), *mass = malloc(room * sizeof(double));
    double *shifted = malloc(2 * room * sizeof(double));
    double *load = calloc(2 * n, sizeof(double)), *solution = calloc(2 * n, sizeof(double));
    for (int row = 0; row < box.rows; row++) {
        int at = starts[row];
        starts[row + 1] = at + stencil_row(&box, row, columns + at, stiffness + at, mass + at);
        load[2 * (size_t)row] = 1;
    }

    double control[UMFPACK_CONTROL], factoring = 0, spacing = M_PI / sqrt(4.0 * last);
    umfpack_zi_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_IRSTEP] = 0;
    void *symbolic, *numeric;
    int failed = umfpack_zi_symbolic(box.rows, box.rows, starts, columns, NULL, NULL, &symbolic, control, NULL);
    for (int j = 0; j <= last && !failed; j += stride, nodes++) {
        double b = M_PI * M_PI;
        for (size_t k = 0; k < (size_t)starts[n]; k++) {
            shifted[2 * k] = stiffness[k] - b * cosh(j * spacing) * mass[k];
            shifted[2 * k + 1] = -b * sinh(j * spacing) * mass[k];
        }
        double started = now();
        failed = umfpack_zi_numeric(starts, columns, shifted, NULL, symbolic, &numeric, control, NULL);
        factoring += now() - started;
        failed |= umfpack_zi_solve(UMFPACK_A, starts, columns, shifted, NULL, solution, NULL, load, NULL, numeric,
                                   control, NULL);
        umfpack_zi_free_numeric(&numeric);
    }
    report("seconds_per_factorization", factoring / nodes);
    return failed != 0;
}
