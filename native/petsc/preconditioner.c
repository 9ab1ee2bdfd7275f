#include "preconditioner.h"
#include "options.h"

#ifdef PETSC_HAVE_HYPRE
#define MULTIGRID PCHYPRE
#else
#define MULTIGRID PCGAMG
#endif

static const char symmetric_sweep[] = "l1scaled-SOR/Jacobi";

static const char *const defaults[][2] = {
    {"-pc_type", MULTIGRID},
    {"-pc_hypre_boomeramg_coarsen_type", "HMIS"},
    {"-pc_hypre_boomeramg_interp_type", "ext+i"},
    {"-pc_hypre_boomeramg_P_max", "4"},
    {"-pc_hypre_boomeramg_no_CF", "true"},
    /* Where coarsening stops early, newer PETSc would replace elimination on the last level by the down sweep, which
     * is not symmetric. So that level always gets a symmetric sweep, which is exact if it has only one row. */
    {"-pc_hypre_boomeramg_relax_type_coarse", symmetric_sweep},
    {"-pc_hypre_boomeramg_max_coarse_size", "1"},
    /* Unless GAMG's eigenvalue estimate computes a norm, it iterates on after a zero residual, and gives NaN. */
    {"-pc_gamg_esteig_ksp_norm_type", "preconditioned"},
    {NULL, NULL},
};

#define DOWN_SWEEP "-pc_hypre_boomeramg_relax_type_down"
#define UP_SWEEP "-pc_hypre_boomeramg_relax_type_up"

/* Forward sweeps down and backward sweeps up make a symmetric cycle at half the cost of symmetric sweeps. */
static const char *const one_way_sweeps[][2] = {
    {DOWN_SWEEP, "l1-Gauss-Seidel"},
    {UP_SWEEP, "backward-l1-Gauss-Seidel"},
    {NULL, NULL},
};

/* Coarsening the first level aggressively halves the cost of a cycle, and asking for two paths keeps the iterations
 * nearly as few. */
static const char *const aggressive[][2] = {
    {"-pc_hypre_boomeramg_agg_nl", "1"},
    {"-pc_hypre_boomeramg_agg_num_paths", "2"},
    {NULL, NULL},
};

/* A symmetric Gauss-Seidel sweep on each rank. */
static const char *const relaxation[][2] = {
    {"-pc_type", PCSOR},
    {NULL, NULL},
};

/* MUMPS has no Cholesky for Hermitian matrices. Without MUMPS, each rank factors the whole matrix. */
static const char *const factorisation[][2] = {
#if defined(PETSC_HAVE_MUMPS) && !defined(PETSC_USE_COMPLEX)
    {"-pc_type", PCCHOLESKY},
    {"-pc_factor_mat_solver_type", MATSOLVERMUMPS},
#elif defined(PETSC_HAVE_MUMPS)
    {"-pc_type", PCLU},
    {"-pc_factor_mat_solver_type", MATSOLVERMUMPS},
#else
    {"-pc_type", PCREDUNDANT},
#endif
    {NULL, NULL},
};

static PetscErrorCode create_multigrid(fn_petsc_solver *solver)
{
    PetscCall(PCCreate(PetscObjectComm((PetscObject)solver->definite), &solver->multigrid));
    PetscCall(PCSetOperators(solver->multigrid, solver->definite, solver->definite));
    PetscCall(PCSetFromOptions(solver->multigrid));
    PetscCall(PCSetUp(solver->multigrid));
    return PCSetUpOnBlocks(solver->multigrid);
}

/* Compares x'By with y'Bx for random x and y, given four vectors to work in. */
static PetscErrorCode probe_symmetry(PC preconditioner, PetscRandom random, Vec *work, PetscBool *symmetric)
{
    Vec *inputs = work, *outputs = work + 2;
    PetscScalar products[2][2];
    PetscCall(PetscRandomSetInterval(random, -1, 1));
    for (int i = 0; i < 2; i++) {
        PetscCall(VecSetRandom(inputs[i], random));
        PetscCall(PCApply(preconditioner, inputs[i], outputs[i]));
    }
    for (int i = 0; i < 2; i++) {
        PetscCall(VecMDot(outputs[i], 2, inputs, products[i]));
    }
    PetscReal scale = PetscAbsScalar(products[0][0]) + PetscAbsScalar(products[1][1]);
    *symmetric = PetscAbsScalar(products[0][1] - PetscConj(products[1][0])) <= 1e-10 * scale;
    return 0;
}

static PetscErrorCode is_symmetric(const fn_petsc_solver *solver, PetscBool *symmetric)
{
    Vec model, *work;
    PetscRandom random;
    PetscCall(MatCreateVecs(solver->definite, &model, NULL));
    PetscCall(VecDuplicateVecs(model, 4, &work));
    PetscCall(VecDestroy(&model));
    PetscCall(PetscRandomCreate(PetscObjectComm((PetscObject)solver->definite), &random));
    PetscCall(PetscRandomSetType(random, PETSCRANDER48));
    PetscErrorCode error = probe_symmetry(solver->multigrid, random, work, symmetric);
    PetscCall(PetscRandomDestroy(&random));
    PetscCall(VecDestroyVecs(4, &work));
    return error;
}

/* CG needs a symmetric preconditioner. Where BoomerAMG cannot coarsen, as when M dominates, some versions apply only
 * the down sweep. PETSc does not say when that happens, so the cycle is tested. */
static PetscErrorCode create_symmetric_multigrid(fn_petsc_solver *solver)
{
    PetscBool is_hypre, symmetric = PETSC_TRUE;
    int type_given = is_given(&solver->options, "-pc_type");
    fn_preconditioner kind = solver->system.preconditioner;
    if (kind == FN_PRECONDITIONER_FACTORISATION && !type_given) {
        PetscCall(set_default_options(&solver->options, factorisation));
    } else if (kind == FN_PRECONDITIONER_RELAXATION) {
        PetscCall(set_default_options(&solver->options, relaxation));
    }
    PetscCall(set_default_options(&solver->options, defaults));
    PetscCall(set_default_options(&solver->options, one_way_sweeps));
    if (kind == FN_PRECONDITIONER_AGGRESSIVE_MULTIGRID) {
        PetscCall(set_default_options(&solver->options, aggressive));
    }
    PetscCall(create_multigrid(solver));

    PetscCall(PetscObjectTypeCompare((PetscObject)solver->multigrid, PCHYPRE, &is_hypre));
    if (is_hypre && !is_given(&solver->options, DOWN_SWEEP) && !is_given(&solver->options, UP_SWEEP)) {
        PetscCall(is_symmetric(solver, &symmetric));
    }
    if (symmetric) {
        return 0;
    }
    PetscCall(PCDestroy(&solver->multigrid));
    PetscCall(PetscOptionsSetValue(solver->options.all, DOWN_SWEEP, symmetric_sweep));
    PetscCall(PetscOptionsSetValue(solver->options.all, UP_SWEEP, symmetric_sweep));
    return create_multigrid(solver);
}

static PetscErrorCode apply_to_complex(PC shell, Vec input, Vec output)
{
    fn_petsc_solver *solver;
    PetscCall(PCShellGetContext(shell, (void **)&solver));
    if (SCALARS_PER_COMPLEX == 1) {
        return PCApply(solver->multigrid, input, output);
    }
    for (PetscInt part = 0; part < 2; part++) {
        PetscCall(VecStrideGather(input, part, solver->part, INSERT_VALUES));
        PetscCall(PCApply(solver->multigrid, solver->part, solver->preconditioned_part));
        PetscCall(VecStrideScatter(solver->preconditioned_part, part, output, INSERT_VALUES));
    }
    return 0;
}

static PetscErrorCode view(PC shell, PetscViewer viewer)
{
    fn_petsc_solver *solver;
    PetscCall(PCShellGetContext(shell, (void **)&solver));
    return PCView(solver->multigrid, viewer);
}

PetscErrorCode set_up_preconditioner(fn_petsc_solver *solver)
{
    PetscCall(create_symmetric_multigrid(solver));
    PetscCall(KSPSetSkipPCSetFromOptions(solver->krylov, PETSC_TRUE));
    if (!solver->system.is_complex) {
        return KSPSetPC(solver->krylov, solver->multigrid);
    }

    PC shell;
    PetscCall(MatCreateVecs(solver->definite, &solver->part, &solver->preconditioned_part));
    PetscCall(KSPGetPC(solver->krylov, &shell));
    PetscCall(PCSetType(shell, PCSHELL));
    PetscCall(PCShellSetName(shell, "A + |z|M"));
    PetscCall(PCShellSetContext(shell, solver));
    PetscCall(PCShellSetApply(shell, apply_to_complex));
    return PCShellSetView(shell, view);
}
