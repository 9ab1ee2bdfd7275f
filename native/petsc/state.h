/* The PETSc objects of one shifted system. */
#ifndef FRACNATIVE_PETSC_STATE_H
#define FRACNATIVE_PETSC_STATE_H

#include "options.h"

struct fn_petsc_solver {
    fn_petsc_system system;
    solver_options options;
    int has_user_options;
    KSP krylov;
    Mat matrix;
    Vec right_hand_side, solution;

    /* The preconditioner, its positive definite matrix, and for a complex system two vectors of that size. */
    PC preconditioner;
    Mat definite;
    Vec part, preconditioned_part;

    /* The coarse level, if the preconditioner is our Schwarz method and has one. */
    int is_schwarz;
    Mat hats, coarse_matrix;
    PC coarse;

    /* The stopping rule's state. The estimate of the preconditioned condition number outlives a solve. */
    double tolerance, first_norm, condition;

    /* The texts of the last summary. */
    char name[128], *read_options, *unread_options;
};

#endif
