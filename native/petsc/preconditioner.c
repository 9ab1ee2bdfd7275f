#include "preconditioner.h"
#include "options.h"
#include "schwarz.h"
#include "smoothers.h"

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
    /* No aggregate then crosses from a good conductor into a poor one. */
    {"-pc_gamg_threshold", "0.01"},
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

/* Each rank factors a copy of a small coarse level. Its entries may be tiny beside those of the thinnest layer. */
static const PetscInt most_redundant_rows = 3000;
static const char coarse_prefix[] = "coarse_";
static const char *const redundant[][2] = {
    {"-pc_type", PCREDUNDANT},
    {"-redundant_pc_factor_zeropivot", "1e-300"},
    {NULL, NULL},
};

static PetscErrorCode create_from_options(Mat matrix, const char *prefix, PC *preconditioner)
{
    PetscCall(PCCreate(PetscObjectComm((PetscObject)matrix), preconditioner));
    PetscCall(PCSetOptionsPrefix(*preconditioner, prefix[0] ? prefix : NULL));
    PetscCall(PCSetOperators(*preconditioner, matrix, matrix));
    PetscCall(PCSetFromOptions(*preconditioner));
    PetscCall(PCSetUp(*preconditioner));

    /* A factorisation only notes its failure, and the solve would then seem to diverge. */
    PCFailedReason failure;
    PetscCall(PCGetFailedReason(*preconditioner, &failure));
    if (failure == PC_FACTOR_OUTMEMORY) {
        return PETSC_ERR_MEM;
    }
    return PCSetUpOnBlocks(*preconditioner);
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

static PetscErrorCode is_symmetric(Mat matrix, PC preconditioner, PetscBool *symmetric)
{
    Vec model, *work;
    PetscRandom random;
    PetscCall(MatCreateVecs(matrix, &model, NULL));
    PetscCall(VecDuplicateVecs(model, 4, &work));
    PetscCall(VecDestroy(&model));
    PetscCall(PetscRandomCreate(PetscObjectComm((PetscObject)matrix), &random));
    PetscCall(PetscRandomSetType(random, PETSCRANDER48));
    PetscErrorCode error = probe_symmetry(preconditioner, random, work, symmetric);
    PetscCall(PetscRandomDestroy(&random));
    PetscCall(VecDestroyVecs(4, &work));
    return error;
}

/* CG needs a symmetric preconditioner. Where BoomerAMG cannot coarsen, as when M dominates, some versions apply only
 * the down sweep. PETSc does not say when that happens, so the cycle is tested. */
static PetscErrorCode create_symmetric(solver_options *options, Mat matrix, const char *prefix, PC *preconditioner)
{
    PetscBool is_hypre, symmetric = PETSC_TRUE;
    PetscCall(set_default_options(options, prefix, defaults));
    PetscCall(set_default_options(options, prefix, one_way_sweeps));
    PetscCall(create_from_options(matrix, prefix, preconditioner));
    if (!is_given(options, prefix, "-mg_levels_ksp_chebyshev_eigenvalues") &&
        !is_given(options, prefix, "-mg_levels_ksp_chebyshev_esteig")) {
        PetscCall(bound_smoothers(*preconditioner));
    }

    PetscCall(PetscObjectTypeCompare((PetscObject)*preconditioner, PCHYPRE, &is_hypre));
    if (is_hypre && !is_given(options, prefix, DOWN_SWEEP) && !is_given(options, prefix, UP_SWEEP)) {
        PetscCall(is_symmetric(matrix, *preconditioner, &symmetric));
    }
    if (symmetric) {
        return 0;
    }
    PetscCall(PCDestroy(preconditioner));
    PetscCall(set_option(options, prefix, DOWN_SWEEP, symmetric_sweep));
    PetscCall(set_option(options, prefix, UP_SWEEP, symmetric_sweep));
    return create_from_options(matrix, prefix, preconditioner);
}

static PetscErrorCode create_coarse_level(fn_petsc_solver *solver, const fn_petsc_stars *stars)
{
    PetscInt rows;
    PetscCall(assemble_hats(solver->definite, stars, &solver->hats));
    PetscCall(MatGetSize(solver->hats, NULL, &rows));
    if (rows == 0) {
        return 0;
    }
    PetscCall(MatPtAP(solver->definite, solver->hats, MAT_INITIAL_MATRIX, 1, &solver->coarse_matrix));
    PetscCall(MatProductClear(solver->coarse_matrix));
    if (rows <= most_redundant_rows) {
        PetscCall(set_default_options(&solver->options, coarse_prefix, redundant));
    }
    PetscCall(create_symmetric(&solver->options, solver->coarse_matrix, coarse_prefix, &solver->coarse));
    return add_coarse_level(solver->preconditioner, solver->hats, solver->coarse);
}

static PetscErrorCode create_schwarz(fn_petsc_solver *solver, const fn_petsc_stars *stars)
{
    PC patches;
    PetscCall(PCCreate(PetscObjectComm((PetscObject)solver->definite), &solver->preconditioner));
    PetscCall(PCSetType(solver->preconditioner, PCCOMPOSITE));
    PetscCall(PCCompositeSetType(solver->preconditioner, PC_COMPOSITE_ADDITIVE));
    PetscCall(PCCompositeAddPCType(solver->preconditioner, PCSHELL));
    PetscCall(PCCompositeGetPC(solver->preconditioner, 0, &patches));
    PetscCall(create_coarse_level(solver, stars));
    PetscCall(factor_patches(solver->definite, stars, patches));

    /* From now on the matrix is only multiplied, for which one triangle is enough. */
    PetscCall(MatConvert(solver->definite, MATSBAIJ, MAT_INPLACE_MATRIX, &solver->definite));
    PetscCall(PCSetOperators(solver->preconditioner, solver->definite, solver->definite));
    return PCSetUp(solver->preconditioner);
}

static PetscErrorCode create_preconditioner(fn_petsc_solver *solver, const fn_petsc_stars *stars)
{
    solver_options *options = &solver->options;
    /* A type that the user names wins over each of these but the aggressive coarsening, which is a setting of it. */
    fn_preconditioner kind = solver->system.preconditioner;
    if (kind == FN_PRECONDITIONER_AGGRESSIVE_MULTIGRID) {
        PetscCall(set_default_options(options, "", aggressive));
    } else if (kind != FN_PRECONDITIONER_MULTIGRID && !is_given(options, "", "-pc_type")) {
        solver->is_schwarz = kind == FN_PRECONDITIONER_SCHWARZ;
        if (solver->is_schwarz) {
            return create_schwarz(solver, stars);
        }
        PetscCall(set_default_options(options, "", kind == FN_PRECONDITIONER_RELAXATION ? relaxation : factorisation));
    }
    return create_symmetric(options, solver->definite, "", &solver->preconditioner);
}

static PetscErrorCode apply_to_complex(PC shell, Vec input, Vec output)
{
    fn_petsc_solver *solver;
    PetscCall(PCShellGetContext(shell, (void **)&solver));
    if (SCALARS_PER_COMPLEX == 1) {
        return PCApply(solver->preconditioner, input, output);
    }
    for (PetscInt part = 0; part < 2; part++) {
        PetscCall(VecStrideGather(input, part, solver->part, INSERT_VALUES));
        PetscCall(PCApply(solver->preconditioner, solver->part, solver->preconditioned_part));
        PetscCall(VecStrideScatter(solver->preconditioned_part, part, output, INSERT_VALUES));
    }
    return 0;
}

static PetscErrorCode view(PC shell, PetscViewer viewer)
{
    fn_petsc_solver *solver;
    PetscCall(PCShellGetContext(shell, (void **)&solver));
    return PCView(solver->preconditioner, viewer);
}

PetscErrorCode set_up_preconditioner(fn_petsc_solver *solver, const fn_petsc_stars *stars)
{
    PetscCall(create_preconditioner(solver, stars));
    PetscCall(KSPSetSkipPCSetFromOptions(solver->krylov, PETSC_TRUE));
    if (!solver->system.is_complex) {
        return KSPSetPC(solver->krylov, solver->preconditioner);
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
