/* What the files of this shim share. */
#ifndef FRACNATIVE_PETSC_SOLVER_H
#define FRACNATIVE_PETSC_SOLVER_H

#include "fracnative_petsc.h"
#include "support.h"
#include "threading.h"

#include <petscksp.h>

#if !defined(PETSC_USE_REAL_DOUBLE)
#error "FracNative needs a PETSc in double precision."
#endif

#if PETSC_VERSION_LT(3, 17, 0)
#define PetscCall(call) CHKERRQ(call)
#endif

/* How many of PETSc's scalars hold one complex number. */
#ifdef PETSC_USE_COMPLEX
#define SCALARS_PER_COMPLEX 1
#else
#define SCALARS_PER_COMPLEX 2
#endif

struct fn_petsc_solver {
    fn_petsc_system system;
    PetscOptions options;
    int has_user_options;
    KSP krylov;
    Mat matrix;
    Vec right_hand_side, solution;

    /* The preconditioner, its positive definite matrix, and for a complex system two vectors of that size. */
    PC multigrid;
    Mat definite;
    Vec part, preconditioned_part;

    /* The stopping rule's state. The estimate of the preconditioned condition number outlives a solve. */
    double tolerance, first_norm, condition;
};

/* library.c: between these two calls PETSc reports errors to us, and runs on one thread. */
fn_openmp enter_petsc(void);
fn_status leave_petsc(fn_openmp before, PetscErrorCode error, int has_user_options);

/* options.c */
PetscErrorCode read_options(fn_petsc_solver *solver, const char *text);
PetscErrorCode set_default_options(PetscOptions options, const char *const (*defaults)[2]);

/* matrix.c */
PetscErrorCode assemble(const fn_pencil *pencil, const fn_petsc_layout *layout, const fn_petsc_system *system,
                        Mat *matrix);

/* preconditioner.c */
PetscErrorCode set_up_preconditioner(fn_petsc_solver *solver);

/* convergence.c */
PetscErrorCode install_stopping_rule(fn_petsc_solver *solver);
PetscErrorCode judge_solve(fn_petsc_solver *solver, fn_status *verdict);

#endif
