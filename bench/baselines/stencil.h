/* The Poisson problem on the unit square or cube, in the pattern of the P1 mass matrix. */
#ifndef STENCIL_H
#define STENCIL_H

enum {
    most_row_entries = 15
};

typedef struct {
    int dimension, side, rows;
} grid;

/* From the arguments DIMENSION CELLS. */
grid read_grid(int argc, char **argv);

/* Writes one row with rising columns, and returns its length. */
int stencil_row(const grid *box, int row, int *columns, double *stiffness, double *mass);

double now(void);

/* Prints one line of JSON with the peak memory and a further figure. */
void report(const char *name, double value);

#endif
