/* When to stop, and whether to believe the result. With the preconditioner B and a zero first guess,
 *
 *     |x - exact| / |exact|  <=  cond(B K) |B r| / |B b|,
 *
 * and the Krylov method's own coefficients estimate cond(B K). So a weaker preconditioner costs time, not accuracy. */
#include "solver.h"

#include <float.h>
#include <math.h>

/* The estimate comes from below, and is poor in the first iterations. */
static const double least_condition = 3;

static const double smallest_reduction = 4 * DBL_EPSILON;

static PetscErrorCode update_condition(fn_petsc_solver *solver, PetscInt iteration, double reduction)
{
    /* Near rounding level the basis is no longer orthogonal; and the estimate costs the square of the count. */
    if (iteration > 0 && reduction > 1e-11 && (iteration < 100 || iteration % 20 == 19)) {
        PetscReal largest, smallest;
        PetscCall(KSPComputeExtremeSingularValues(solver->krylov, &largest, &smallest));
        if (smallest > 0) {
            solver->condition = fmax(solver->condition, largest / smallest);
        }
    }
    return 0;
}

static PetscErrorCode test(KSP krylov, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason, void *context)
{
    fn_petsc_solver *solver = context;
    PetscReal asked, divergence;
    KSPNormType norm_type;
    *reason = KSP_CONVERGED_ITERATING;
    PetscCall(KSPGetNormType(krylov, &norm_type));
    if (norm_type == KSP_NORM_NONE) {
        return KSPConvergedSkip(krylov, iteration, norm, reason, NULL);
    }
    if (!isfinite(norm)) {
        *reason = KSP_DIVERGED_NANORINF;
        return 0;
    }
    if (iteration == 0) {
        solver->first_norm = norm;
    }

    double reduction = norm == 0 ? 0 : norm / solver->first_norm;
    PetscCall(update_condition(solver, iteration, reduction));
    PetscCall(KSPGetTolerances(krylov, &asked, NULL, &divergence, NULL));
    if (reduction <= fmax(fmin(asked, solver->tolerance / solver->condition), smallest_reduction)) {
        *reason = KSP_CONVERGED_RTOL;
    } else if (reduction > divergence) {
        *reason = KSP_DIVERGED_DTOL;
    }
    return 0;
}

PetscErrorCode install_stopping_rule(fn_petsc_solver *solver)
{
    solver->condition = least_condition;
    PetscCall(KSPSetComputeSingularValues(solver->krylov, PETSC_TRUE));
    return KSPSetConvergenceTest(solver->krylov, test, solver, NULL);
}

/* The residual over b, and the residual in units of each row's diagonal over x. This overwrites b. */
static PetscErrorCode measure_residual(fn_petsc_solver *solver, Vec work, double *relative, double *backward)
{
    Vec residual = solver->right_hand_side;
    PetscReal b, r, x;
    PetscCall(VecNorm(residual, NORM_2, &b));
    PetscCall(MatMult(solver->matrix, solver->solution, work));
    PetscCall(VecAXPY(residual, -1, work));
    PetscCall(VecNorm(residual, NORM_2, &r));
    *relative = r / b;

    if (solver->system.is_complex && SCALARS_PER_COMPLEX == 2) {
        PetscCall(MatGetDiagonal(solver->definite, solver->part));
        PetscCall(VecStrideScatter(solver->part, 0, work, INSERT_VALUES));
        PetscCall(VecStrideScatter(solver->part, 1, work, INSERT_VALUES));
    } else {
        PetscCall(MatGetDiagonal(solver->definite, work));
    }
    PetscCall(VecPointwiseDivide(residual, residual, work));
    PetscCall(VecNorm(residual, NORM_2, &r));
    PetscCall(VecNorm(solver->solution, NORM_2, &x));
    *backward = r / x;
    return 0;
}

PetscErrorCode judge_solve(fn_petsc_solver *solver, fn_status *verdict)
{
    KSPConvergedReason reason;
    PetscInt iterations;
    PetscCall(KSPGetConvergedReason(solver->krylov, &reason));
    PetscCall(KSPGetIterationNumber(solver->krylov, &iterations));
    *verdict = FN_STATUS_OK;
    if (reason == KSP_CONVERGED_RTOL && solver->first_norm > 0) {
        return 0;
    }

    /* Our rule did not end this solve: it stalled, or the user chose a method that watches no norm. */
    Vec work;
    double relative = NAN, backward = NAN;
    PetscCall(VecDuplicate(solver->solution, &work));
    PetscErrorCode error = measure_residual(solver, work, &relative, &backward);
    PetscCall(VecDestroy(&work));
    PetscCall(error);

    int stalled = reason > 0 || reason == KSP_DIVERGED_BREAKDOWN || reason == KSP_DIVERGED_ITS;
    if (stalled && backward < 100 * DBL_EPSILON) {
        return 0;
    }
    int indefinite =
        !solver->system.is_complex &&
        (reason == KSP_DIVERGED_INDEFINITE_MAT || (reason == KSP_DIVERGED_INDEFINITE_PC && !solver->has_user_options));
    *verdict = fn_fail(indefinite ? FN_STATUS_INDEFINITE : FN_STATUS_DIVERGED,
                       "PETSc stopped with %s after %d iterations, at a relative residual of %.0e",
                       KSPConvergedReasons[reason], (int)iterations, relative);
    return 0;
}
