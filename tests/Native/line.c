#include "line.h"

#include <math.h>

enum {
    ROWS = 200
};

static double angle(const line *problem)
{
    return acos(-1) / (problem->all_rows + 1);
}

static double eigenvector(const line *problem, int row)
{
    return sin((problem->first_row + row + 1) * angle(problem));
}

line make_line(int rank, int ranks)
{
    int ghost_count = (rank > 0) + (rank < ranks - 1), entries = 3 * ROWS - 2 + ghost_count;
    int32_t *starts = calloc(ROWS + 1, sizeof *starts), *columns = calloc(entries, sizeof *columns);
    int64_t *ghosts = calloc(ghost_count, sizeof *ghosts);
    double *stiffness = calloc(entries, sizeof *stiffness), *mass = calloc(entries, sizeof *mass);
    for (int row = 0, entry = 0, ghost = 0; row < ROWS; starts[++row] = entry) {
        for (int column = row > 0 ? row - 1 : 0; column <= row + 1 && column < ROWS; column++, entry++) {
            columns[entry] = column;
            stiffness[entry] = column == row ? 2 : -1;
            mass[entry] = column == row ? 4.0 / 6 : 1.0 / 6;
        }
        if ((row == 0 && rank > 0) || (row == ROWS - 1 && rank < ranks - 1)) {
            ghosts[ghost] = rank * ROWS + (row == 0 ? -1 : ROWS);
            columns[entry] = ROWS + ghost++;
            stiffness[entry] = -1;
            mass[entry++] = 1.0 / 6;
        }
    }
    return (line){{ROWS, starts, columns, stiffness, mass}, rank * ROWS, ranks * ROWS, ghosts};
}

void free_line(line *problem)
{
    free((void *)problem->pencil.row_starts);
    free((void *)problem->pencil.columns);
    free((void *)problem->pencil.stiffness);
    free((void *)problem->pencil.mass);
    free(problem->ghosts);
}

double *make_load(const line *problem, fn_weights weights, int parts)
{
    double of_stiffness = 2 - 2 * cos(angle(problem)), of_mass = (4 + 2 * cos(angle(problem))) / 6;
    double factor[] = {weights.stiffness * of_stiffness + weights.mass_real * of_mass,
                       weights.mass_imaginary * of_mass};
    double *load = calloc(ROWS * parts, sizeof *load);
    for (int i = 0; i < ROWS * parts; i++) {
        load[i] = factor[i % parts] * eigenvector(problem, i / parts);
    }
    return load;
}

double distance(const line *problem, const double *solution, int parts)
{
    double largest = 0;
    for (int i = 0; i < ROWS * parts; i++) {
        REQUIRE(isfinite(solution[i]));
        largest = fmax(largest, fabs(solution[i] - (i % parts ? 0 : eigenvector(problem, i / parts))));
    }
    return largest;
}
