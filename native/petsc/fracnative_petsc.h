/* Iterative solves by PETSc, with one interface for real and complex scalars and for 32- and 64-bit indices.
 *
 * One thread calls at a time. Calls on distributed systems are collective. Complex vectors alternate real and imaginary
 * parts. FN_STATUS_INVALID_INPUT means that the user's options are at fault. */
#ifndef FRACNATIVE_PETSC_H
#define FRACNATIVE_PETSC_H

#include "fracnative.h"

typedef struct fn_petsc_solver fn_petsc_solver;
typedef struct fn_petsc_forest fn_petsc_forest;

/* This rank's share of a two-level Schwarz method. Each row of the matrix lies in some rank's patch. */
typedef struct fn_petsc_stars {
    int32_t row_count;
    const int64_t *rows; /* the global rows in this rank's patches, rising */
    int32_t patches;
    const int32_t *patch_starts; /* where each starts among the members, followed by their number; none is empty */
    const int32_t *members;      /* places among those rows */
    int32_t hats;                /* the coarse functions that this rank owns; they are numbered rank by rank */
    int32_t corners;
    const int64_t *hat_columns; /* for each of this rank's rows, `corners` hats; -1 stands for none */
    const double *hat_values;
} fn_petsc_stars;

/* This rank's rows start at the global row first_row. Local column rows + i is the global column ghosts[i]. */
typedef struct fn_petsc_layout {
    int32_t ranks; /* 1, or the size of MPI_COMM_WORLD */
    int64_t first_row;
    const int64_t *ghosts;
    int64_t total_rows;
    const fn_petsc_stars *stars; /* for FN_PRECONDITIONER_SCHWARZ, and else NULL */
} fn_petsc_layout;

/* The default, where the user's options name none. */
typedef enum fn_preconditioner {
    FN_PRECONDITIONER_MULTIGRID,
    FN_PRECONDITIONER_AGGRESSIVE_MULTIGRID,
    FN_PRECONDITIONER_RELAXATION,
    FN_PRECONDITIONER_FACTORISATION,
    FN_PRECONDITIONER_SCHWARZ,
} fn_preconditioner;

/* The matrix is exp(i rotation) times the weighted sum. If it is complex, multigrid works on the real matrix with
 * the same weight of A and the modulus of the weight of M. */
typedef struct fn_petsc_system {
    fn_weights weights;
    int32_t is_complex;
    double rotation;
    fn_preconditioner preconditioner;
} fn_petsc_system;

/* What a solver really is. The texts last until its next summary. */
typedef struct fn_petsc_summary {
    const char *name;           /* such as "cg+hypre" or "mumps" */
    const char *read_options;   /* the user's and our defaults, with their values */
    const char *unread_options; /* the names of the user's that nothing has read */
} fn_petsc_summary;

FN_API const char *fn_petsc_message(void);

/* Does not start PETSc. */
FN_API void fn_petsc_describe(fn_library *library);

/* The MPI that PETSc's library uses, and the one that this shim was linked to. Only the paths are filled in. */
FN_API void fn_petsc_describe_own_mpi(fn_library *library);
FN_API void fn_petsc_describe_linked_mpi(fn_library *library);

/* Once per process. With all_ranks it is collective over MPI_COMM_WORLD. */
FN_API fn_status fn_petsc_start(int32_t all_ranks);

/* Prints what -log_view asked for. Call it last, on the thread that called fn_petsc_start. */
FN_API void fn_petsc_finish(void);

/* The options hold for this solver alone, and win over PETSC_OPTIONS. FN_STATUS_UNSUITABLE_LIBRARY means more rows
 * than this PETSc's indices reach. */
FN_API fn_status fn_petsc_prepare(const fn_pencil *pencil, const fn_petsc_layout *layout, const fn_petsc_system *system,
                                  const char *options, fn_petsc_solver **solver);

/* Replaces the right-hand side by the solution, whose relative error is to be below the tolerance. */
FN_API fn_status fn_petsc_solve(fn_petsc_solver *solver, double *vector, double tolerance, int32_t *iterations);

/* Some options are read only in a solve, so call it after one. -options_left reports what summaries have seen. */
FN_API fn_status fn_petsc_summarise(fn_petsc_solver *solver, fn_petsc_summary *summary);

FN_API void fn_petsc_free(fn_petsc_solver *solver);

/* A star forest on MPI_COMM_WORLD. Of this rank's entries, leaves[i] is a copy of the entry roots[i] of owners[i]. */
FN_API fn_status fn_petsc_forest_create(int32_t entries, int32_t leaf_count, const int32_t *leaves,
                                        const int32_t *owners, const int32_t *roots, fn_petsc_forest **forest);

/* Overwrites each leaf by its root. Only neighbours exchange messages. */
FN_API fn_status fn_petsc_forest_broadcast(fn_petsc_forest *forest, double *values);

/* Not collective. */
FN_API void fn_petsc_forest_free(fn_petsc_forest *forest);

#endif
