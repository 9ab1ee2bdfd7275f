/* Ghost values, by PETSc's star forests. */
#include "library.h"
#include "support.h"

#include <petscsf.h>

static PetscErrorCode connect(PetscSF forest, int32_t entries, int32_t leaf_count, const int32_t *leaves,
                              const int32_t *owners, const int32_t *roots)
{
    PetscInt *local;
    PetscSFNode *remote;
    PetscCall(PetscMalloc1(leaf_count, &local));
    PetscCall(PetscMalloc1(leaf_count, &remote));
    for (int32_t i = 0; i < leaf_count; i++) {
        local[i] = leaves[i];
        remote[i].rank = owners[i];
        remote[i].index = roots[i];
    }
    /* The basic kind holds no window or communicator of its own, so one rank can free it alone. */
    PetscCall(PetscSFSetType(forest, PETSCSFBASIC));
    PetscCall(PetscSFSetGraph(forest, entries, leaf_count, local, PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
    return PetscSFSetUp(forest);
}

fn_status fn_petsc_forest_create(int32_t entries, int32_t leaf_count, const int32_t *leaves, const int32_t *owners,
                                 const int32_t *roots, fn_petsc_forest **forest)
{
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 1 && leaf_count > 0) {
        return fn_fail(FN_STATUS_FAILED, "it sees only one rank, so it was built with another MPI or with none");
    }
    PetscSF made = NULL;
    fn_openmp before = enter_petsc();
    PetscErrorCode error = PetscSFCreate(MPI_COMM_WORLD, &made);
    error = error ? error : connect(made, entries, leaf_count, leaves, owners, roots);
    if (error) {
        (void)PetscSFDestroy(&made);
    }
    *forest = (fn_petsc_forest *)made;
    return leave_petsc(before, error, 0);
}

static PetscErrorCode broadcast(PetscSF forest, double *values)
{
    PetscCall(PetscSFBcastBegin(forest, MPI_DOUBLE, values, values, MPI_REPLACE));
    return PetscSFBcastEnd(forest, MPI_DOUBLE, values, values, MPI_REPLACE);
}

fn_status fn_petsc_forest_broadcast(fn_petsc_forest *forest, double *values)
{
    fn_openmp before = enter_petsc();
    return leave_petsc(before, broadcast((PetscSF)forest, values), 0);
}

void fn_petsc_forest_free(fn_petsc_forest *forest)
{
    PetscSF made = (PetscSF)forest;
    fn_openmp before = enter_petsc();
    leave_petsc(before, PetscSFDestroy(&made), 0);
}
