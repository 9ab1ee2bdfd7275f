/* One shifted system: CG if it is real, GMRES if it is complex. */
#include "convergence.h"
#include "library.h"
#include "matrix.h"
#include "options.h"
#include "preconditioner.h"
#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const PetscInt max_iterations = 2000;

static PetscErrorCode assemble_matrices(fn_petsc_solver *solver, const fn_pencil *pencil, const fn_petsc_layout *layout)
{
    const fn_weights *weights = &solver->system.weights;
    PetscCall(assemble(pencil, layout, &solver->system, &solver->matrix));
    if (solver->system.is_complex) {
        fn_petsc_system definite = {
            .weights = {weights->stiffness, hypot(weights->mass_real, weights->mass_imaginary), 0}};
        return assemble(pencil, layout, &definite, &solver->definite);
    }
    solver->definite = solver->matrix;
    return PetscObjectReference((PetscObject)solver->matrix);
}

static PetscErrorCode choose_method(fn_petsc_solver *solver)
{
    KSP krylov = solver->krylov;
    PetscCall(KSPSetType(krylov, solver->system.is_complex ? KSPGMRES : KSPCG));
    /* The stopping rule sets the tolerance of each solve; -ksp_rtol can only tighten it. */
    PetscCall(KSPSetTolerances(krylov, 0.5, 0, PETSC_DEFAULT, max_iterations));
    if (solver->system.is_complex) {
        /* The same options serve both kinds of shift, and these methods cannot solve for a complex one. */
        const char *type = given_value(&solver->options, "-ksp_type");
        if (strcmp(type, KSPCG) == 0 || strcmp(type, KSPPREONLY) == 0) {
            PetscCall(PetscOptionsClearValue(solver->options.all, "-ksp_type"));
        }
    }
    PetscCall(KSPSetFromOptions(krylov));
    return install_stopping_rule(solver);
}

static PetscErrorCode set_up(fn_petsc_solver *solver, const fn_pencil *pencil, const fn_petsc_layout *layout)
{
    PetscCall(assemble_matrices(solver, pencil, layout));
    PetscCall(MatCreateVecs(solver->matrix, &solver->solution, &solver->right_hand_side));
    PetscCall(KSPCreate(PetscObjectComm((PetscObject)solver->matrix), &solver->krylov));
    PetscCall(set_up_preconditioner(solver, layout->stars));
    PetscCall(KSPSetOperators(solver->krylov, solver->matrix, solver->matrix));
    PetscCall(choose_method(solver));
    return KSPSetUp(solver->krylov);
}

/* PetscOptionsPush makes the options reach the objects that PETSc creates inside, such as the smoothers. */
static PetscErrorCode prepare(fn_petsc_solver *solver, const fn_pencil *pencil, const fn_petsc_layout *layout,
                              const char *options)
{
    solver->has_user_options = has_user_options(options);
    PetscCall(read_options(options, &solver->options));
    PetscCall(PetscOptionsPush(solver->options.all));
    PetscErrorCode error = set_up(solver, pencil, layout);
    PetscCall(PetscOptionsPop());
    return error;
}

fn_status fn_petsc_prepare(const fn_pencil *pencil, const fn_petsc_layout *layout, const fn_petsc_system *system,
                           const char *options, fn_petsc_solver **solver)
{
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (layout->ranks > 1 && layout->ranks != ranks) {
        return fn_fail(FN_STATUS_FAILED, "it sees %d of the %d ranks, so it was built with another MPI or with none",
                       ranks, layout->ranks);
    }
    int64_t rows = layout->total_rows * (system->is_complex ? SCALARS_PER_COMPLEX : 1);
    if (sizeof(PetscInt) < sizeof rows && rows > INT32_MAX) {
        return fn_fail(FN_STATUS_UNSUITABLE_LIBRARY,
                       "The system has %lld rows, and this PETSc's 32-bit indices reach %d. Use a PETSc configured "
                       "with --with-64-bit-indices (Debian: libpetsc64-real-dev): point PETSC_DIR at it, and run "
                       "fracnative rebuild-shims.",
                       (long long)rows, INT32_MAX);
    }
    fn_petsc_solver *made = calloc(1, sizeof *made);
    if (!made) {
        return fn_out_of_memory();
    }
    made->system = *system;
    fn_openmp before = enter_petsc();
    PetscErrorCode error = prepare(made, pencil, layout, options);
    fn_status status = leave_petsc(before, error, made->has_user_options);
    if (status == FN_STATUS_OK) {
        *solver = made;
    } else {
        fn_petsc_free(made);
    }
    return status;
}

static PetscErrorCode copy_in(const double *values, int is_complex, Vec vector)
{
    PetscInt length;
    PetscScalar *scalars;
    PetscCall(VecGetLocalSize(vector, &length));
    PetscCall(VecGetArrayWrite(vector, &scalars));
    if (is_complex) {
        PetscCall(PetscMemcpy(scalars, values, length * sizeof *scalars));
    } else {
        for (PetscInt i = 0; i < length; i++) {
            scalars[i] = values[i];
        }
    }
    return VecRestoreArrayWrite(vector, &scalars);
}

static PetscErrorCode copy_out(Vec vector, int is_complex, double *values)
{
    PetscInt length;
    const PetscScalar *scalars;
    PetscCall(VecGetLocalSize(vector, &length));
    PetscCall(VecGetArrayRead(vector, &scalars));
    if (is_complex) {
        PetscCall(PetscMemcpy(values, scalars, length * sizeof *scalars));
    } else {
        for (PetscInt i = 0; i < length; i++) {
            values[i] = PetscRealPart(scalars[i]);
        }
    }
    return VecRestoreArrayRead(vector, &scalars);
}

static PetscErrorCode solve(fn_petsc_solver *solver, double *vector, PetscInt *iterations, fn_status *convergence)
{
    PetscCall(copy_in(vector, solver->system.is_complex, solver->right_hand_side));
    PetscCall(VecZeroEntries(solver->solution));
    PetscCall(PetscOptionsPush(solver->options.all));
    PetscErrorCode error = KSPSolve(solver->krylov, solver->right_hand_side, solver->solution);
    PetscCall(PetscOptionsPop());
    PetscCall(error);
    PetscCall(KSPGetIterationNumber(solver->krylov, iterations));
    PetscCall(check_convergence(solver, convergence));
    return copy_out(solver->solution, solver->system.is_complex, vector);
}

fn_status fn_petsc_solve(fn_petsc_solver *solver, double *vector, double tolerance, int32_t *iterations)
{
    PetscInt count = 0;
    fn_status convergence = FN_STATUS_OK;
    solver->tolerance = tolerance;
    solver->first_norm = 0;
    fn_openmp before = enter_petsc();
    FN_TRY(leave_petsc(before, solve(solver, vector, &count, &convergence), solver->has_user_options));
    *iterations = (int32_t)count;
    return convergence;
}

/* A factorisation goes by its package, since the Krylov method round it only checks the result. */
static PetscErrorCode name_solver(fn_petsc_solver *solver)
{
    KSPType method;
    PCType preconditioner;
    PetscBool is_factorisation;
    PetscCall(KSPGetType(solver->krylov, &method));
    PetscCall(PCGetType(solver->preconditioner, &preconditioner));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)solver->preconditioner, &is_factorisation, PCLU, PCCHOLESKY, ""));
    if (is_factorisation) {
        MatSolverType package;
        PetscCall(PCFactorGetMatSolverType(solver->preconditioner, &package));
        preconditioner = package && strcmp(package, MATSOLVERPETSC) != 0 ? package : preconditioner;
    }
    int is_direct = is_factorisation && !solver->system.is_complex;
    snprintf(solver->name, sizeof solver->name, "%s%s%s", is_direct ? "" : method, is_direct ? "" : "+",
             solver->is_schwarz ? "schwarz" : preconditioner);
    return 0;
}

static PetscErrorCode summarise(fn_petsc_solver *solver)
{
    PetscCall(name_solver(solver));
    PetscCall(PetscFree(solver->read_options));
    PetscCall(PetscFree(solver->unread_options));
    PetscCall(list_options(&solver->options, &solver->read_options, &solver->unread_options));
    return record_options(&solver->options);
}

fn_status fn_petsc_summarise(fn_petsc_solver *solver, fn_petsc_summary *summary)
{
    fn_openmp before = enter_petsc();
    FN_TRY(leave_petsc(before, summarise(solver), 0));
    *summary = (fn_petsc_summary){solver->name, solver->read_options, solver->unread_options};
    return FN_STATUS_OK;
}

void fn_petsc_free(fn_petsc_solver *solver)
{
    fn_openmp before = enter_petsc();
    (void)KSPDestroy(&solver->krylov);
    (void)PCDestroy(&solver->preconditioner);
    (void)PCDestroy(&solver->coarse);
    (void)MatDestroy(&solver->hats);
    (void)MatDestroy(&solver->coarse_matrix);
    (void)MatDestroy(&solver->matrix);
    (void)MatDestroy(&solver->definite);
    (void)VecDestroy(&solver->right_hand_side);
    (void)VecDestroy(&solver->solution);
    (void)VecDestroy(&solver->part);
    (void)VecDestroy(&solver->preconditioned_part);
    (void)PetscFree(solver->read_options);
    (void)PetscFree(solver->unread_options);
    free_options(&solver->options);
    leave_petsc(before, 0, 0);
    free(solver);
}
