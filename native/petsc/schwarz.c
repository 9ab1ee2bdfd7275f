/* PCASM would keep a copy of each patch's matrix, and factor it entry by entry. See patch.h for what replaces that. */
#include "schwarz.h"
#include "patch.h"

typedef struct {
    int32_t count;
    patch *patches;
    double *work;

    /* The rows that this rank's patches hold, and how they are fetched. */
    IS rows;
    VecScatter overlap;
    Vec load, sum;
} patch_set;

static PetscErrorCode apply(PC shell, Vec input, Vec output)
{
    const int parts = 2 / SCALARS_PER_COMPLEX;
    patch_set *set;
    const PetscScalar *load;
    PetscScalar *sum;
    PetscCall(PCShellGetContext(shell, (void **)&set));
    PetscCall(VecScatterBegin(set->overlap, input, set->load, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecZeroEntries(set->sum));
    PetscCall(VecZeroEntries(output));
    PetscCall(VecScatterEnd(set->overlap, input, set->load, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecGetArrayRead(set->load, &load));
    PetscCall(VecGetArray(set->sum, &sum));
    for (int32_t i = 0; i < set->count; i++) {
        for (int part = 0; part < parts; part++) {
            solve_patch(&set->patches[i], (const double *)load + part, (double *)sum + part, parts, set->work);
        }
    }
    PetscCall(VecRestoreArray(set->sum, &sum));
    PetscCall(VecRestoreArrayRead(set->load, &load));
    PetscCall(VecScatterBegin(set->overlap, set->sum, output, ADD_VALUES, SCATTER_REVERSE));
    return VecScatterEnd(set->overlap, set->sum, output, ADD_VALUES, SCATTER_REVERSE);
}

static PetscErrorCode view(PC shell, PetscViewer viewer)
{
    patch_set *set;
    int largest = 0;
    double entries = 0;
    PetscCall(PCShellGetContext(shell, (void **)&set));
    for (int32_t i = 0; i < set->count; i++) {
        largest = PetscMax(largest, set->patches[i].size);
        entries += (double)set->patches[i].entries;
    }
    return PetscViewerASCIIPrintf(viewer, "on the first rank: %d patches of up to %d rows, with %.0f entries in L\n",
                                  (int)set->count, largest, entries);
}

static PetscErrorCode destroy(PC shell)
{
    patch_set *set;
    PetscCall(PCShellGetContext(shell, (void **)&set));
    for (int32_t i = 0; i < set->count; i++) {
        free_patch(&set->patches[i]);
    }
    PetscCall(PetscFree2(set->patches, set->work));
    PetscCall(ISDestroy(&set->rows));
    PetscCall(VecScatterDestroy(&set->overlap));
    PetscCall(VecDestroy(&set->load));
    PetscCall(VecDestroy(&set->sum));
    return PetscFree(set);
}

static PetscErrorCode connect_rows(Mat matrix, const fn_petsc_stars *stars, patch_set *set)
{
    PetscInt *rows;
    PetscCall(PetscMalloc1(stars->row_count, &rows));
    for (int32_t i = 0; i < stars->row_count; i++) {
        rows[i] = (PetscInt)stars->rows[i];
    }
    PetscCall(ISCreateGeneral(PETSC_COMM_SELF, stars->row_count, rows, PETSC_OWN_POINTER, &set->rows));
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, stars->row_count, &set->load));
    PetscCall(VecDuplicate(set->load, &set->sum));

    Vec model;
    PetscCall(MatCreateVecs(matrix, &model, NULL));
    PetscErrorCode error = VecScatterCreate(model, set->rows, set->load, NULL, &set->overlap);
    PetscCall(VecDestroy(&model));
    return error;
}

static PetscErrorCode factor_each(Mat local, const fn_petsc_stars *stars, patch_set *set)
{
    submatrix part = {0};
    PetscInt size;
    PetscBool done;
    int32_t *places;
    PetscCall(MatGetRowIJ(local, 0, PETSC_FALSE, PETSC_FALSE, &size, &part.row_starts, &part.columns, &done));
    PetscCall(MatSeqAIJGetArrayRead(local, &part.values));
    PetscCall(PetscMalloc1(size, &places));
    for (PetscInt row = 0; row < size; row++) {
        places[row] = -1;
    }
    part.places = places;

    PetscErrorCode error = 0;
    for (int32_t i = 0; !error && i < stars->patches; i++) {
        part.rows = stars->members + stars->patch_starts[i];
        part.size = stars->patch_starts[i + 1] - stars->patch_starts[i];
        for (int32_t place = 0; place < part.size; place++) {
            places[part.rows[place]] = place;
        }
        error = factor_patch(&part, &set->patches[set->count++]);
        for (int32_t place = 0; place < part.size; place++) {
            places[part.rows[place]] = -1;
        }
    }
    PetscCall(PetscFree(places));
    PetscCall(MatSeqAIJRestoreArrayRead(local, &part.values));
    PetscCall(MatRestoreRowIJ(local, 0, PETSC_FALSE, PETSC_FALSE, &size, &part.row_starts, &part.columns, &done));
    return error;
}

PetscErrorCode factor_patches(Mat matrix, const fn_petsc_stars *stars, PC shell)
{
    patch_set *set;
    PetscCall(PCSetType(shell, PCSHELL));
    PetscCall(PCShellSetName(shell, "the stars of the macro mesh's vertices, each factored"));
    PetscCall(PetscNew(&set));
    PetscCall(PCShellSetContext(shell, set));
    PetscCall(PCShellSetDestroy(shell, destroy));
    PetscCall(PCShellSetApply(shell, apply));
    PetscCall(PCShellSetView(shell, view));
    PetscCall(PetscCalloc2(stars->patches, &set->patches, 2 * (size_t)stars->row_count, &set->work));
    PetscCall(connect_rows(matrix, stars, set));

    PetscMPIInt ranks;
    MPI_Comm_size(PetscObjectComm((PetscObject)matrix), &ranks);
    if (ranks == 1) {
        return factor_each(matrix, stars, set);
    }
    Mat *local;
    PetscCall(MatCreateSubMatrices(matrix, 1, &set->rows, &set->rows, MAT_INITIAL_MATRIX, &local));
    PetscErrorCode error = factor_each(local[0], stars, set);
    PetscCall(MatDestroySubMatrices(1, &local));
    return error;
}

PetscErrorCode assemble_hats(Mat matrix, const fn_petsc_stars *stars, Mat *hats)
{
    PetscInt first, end;
    PetscCall(MatGetOwnershipRange(matrix, &first, &end));
    PetscCall(MatCreate(PetscObjectComm((PetscObject)matrix), hats));
    PetscCall(MatSetSizes(*hats, end - first, stars->hats, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*hats, MATAIJ));
    PetscCall(MatSeqAIJSetPreallocation(*hats, stars->corners, NULL));
    PetscCall(MatMPIAIJSetPreallocation(*hats, stars->corners, NULL, stars->corners, NULL));
    for (int64_t i = 0; i < (int64_t)(end - first) * stars->corners; i++) {
        if (stars->hat_columns[i] >= 0) {
            PetscCall(MatSetValue(*hats, first + (PetscInt)(i / stars->corners), (PetscInt)stars->hat_columns[i],
                                  stars->hat_values[i], ADD_VALUES));
        }
    }
    PetscCall(MatAssemblyBegin(*hats, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*hats, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode add_coarse_level(PC sum, Mat hats, PC coarse)
{
    PC level;
    KSP krylov;
    PetscInt terms;
    PetscCall(PCCompositeGetNumberPC(sum, &terms));
    PetscCall(PCCompositeAddPCType(sum, PCGALERKIN));
    PetscCall(PCCompositeGetPC(sum, terms, &level));
    PetscCall(PCGalerkinSetInterpolation(level, hats));
    PetscCall(PCGalerkinGetKSP(level, &krylov));
    PetscCall(KSPSetType(krylov, KSPPREONLY));
    return KSPSetPC(krylov, coarse);
}
