#include "smoothers.h"

static const PetscInt lanczos_steps = 12;

static PetscErrorCode make_load(Mat matrix, Vec load, Vec work)
{
    PetscRandom random;
    PetscCall(PetscRandomCreate(PetscObjectComm((PetscObject)matrix), &random));
    PetscCall(PetscRandomSetType(random, PETSCRANDER48));
    PetscCall(PetscRandomSetInterval(random, -1, 1));
    PetscCall(VecSetRandom(load, random));
    PetscCall(PetscRandomDestroy(&random));
    PetscCall(MatGetDiagonal(matrix, work));
    PetscCall(VecSqrtAbs(work));
    return VecPointwiseMult(load, load, work);
}

static PetscErrorCode bound(KSP smoother, KSP lanczos, Vec load, Vec solution)
{
    PC sweep;
    KSPConvergedReason reason;
    PetscReal largest, smallest;
    PetscCall(KSPGetPC(smoother, &sweep));
    PetscCall(KSPSetType(lanczos, KSPCG));
    /* Without a prefix of its own, it would print for the user's -ksp_view. This comes first, to spare the sweep's. */
    PetscCall(KSPSetOptionsPrefix(lanczos, "smoother_bound_"));
    PetscCall(KSPSetPC(lanczos, sweep));
    PetscCall(KSPSetNormType(lanczos, KSP_NORM_NATURAL));
    PetscCall(KSPSetTolerances(lanczos, 1e-10, 0, PETSC_DEFAULT, lanczos_steps));
    PetscCall(KSPSetComputeSingularValues(lanczos, PETSC_TRUE));
    PetscCall(KSPSolve(lanczos, load, solution));

    /* A user's matrix may be indefinite, which the solve itself then reports. */
    PetscCall(KSPGetConvergedReason(lanczos, &reason));
    if (reason < 0 && reason != KSP_DIVERGED_ITS) {
        return 0;
    }
    PetscCall(KSPComputeExtremeSingularValues(lanczos, &largest, &smallest));
    return largest > 0 ? KSPChebyshevSetEigenvalues(smoother, 1.1 * largest, 0.1 * largest) : 0;
}

PetscErrorCode bound_smoothers(PC multigrid)
{
    PetscBool matches;
    PetscInt levels = 0;
    PetscCall(PetscObjectTypeCompare((PetscObject)multigrid, PCGAMG, &matches));
    if (matches) {
        PetscCall(PCMGGetLevels(multigrid, &levels));
    }
    for (PetscInt level = 1; level < levels; level++) {
        KSP smoother, lanczos;
        Mat matrix;
        Vec load, solution;
        PetscCall(PCMGGetSmoother(multigrid, level, &smoother));
        PetscCall(PetscObjectTypeCompare((PetscObject)smoother, KSPCHEBYSHEV, &matches));
        if (matches) {
            PetscCall(KSPGetOperators(smoother, &matrix, NULL));
            PetscCall(MatCreateVecs(matrix, &solution, &load));
            PetscCall(make_load(matrix, load, solution));
            PetscCall(KSPCreate(PetscObjectComm((PetscObject)matrix), &lanczos));
            PetscErrorCode error = bound(smoother, lanczos, load, solution);
            PetscCall(KSPDestroy(&lanczos));
            PetscCall(VecDestroy(&load));
            PetscCall(VecDestroy(&solution));
            PetscCall(error);
        }
    }
    return 0;
}
