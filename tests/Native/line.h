/* The test problem: A = tridiag(-1, 2, -1), M = tridiag(1, 4, 1)/6, and their lowest eigenvector. */
#ifndef FRACNATIVE_TESTS_LINE_H
#define FRACNATIVE_TESTS_LINE_H

#include "fracnative.h"

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                                                             \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);                                            \
            exit(EXIT_FAILURE);                                                                                        \
        }                                                                                                              \
    } while (0)

#define SUCCEEDS(call) REQUIRE((call) == FN_STATUS_OK)

/* One rank's share. Each array is a block of its exact size, so that any overrun shows. */
typedef struct line {
    fn_pencil pencil;
    int32_t first_row;
    int32_t all_rows;
    int64_t *ghosts;
} line;

line make_line(int rank, int ranks);
void free_line(line *problem);

/* The weighted matrix times the eigenvector, with 1 or 2 numbers a row. The caller frees it. */
double *make_load(const line *problem, fn_weights weights, int parts);

/* The largest distance of a solution from the eigenvector. */
double distance(const line *problem, const double *solution, int parts);

#endif
