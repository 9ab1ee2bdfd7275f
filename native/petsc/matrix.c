#include "matrix.h"

#include <math.h>

static PetscErrorCode preallocate(const fn_pencil *pencil, PetscInt block, Mat matrix, PetscInt *longest_row)
{
    PetscInt *owned, *ghost;
    PetscCall(PetscCalloc2(pencil->rows, &owned, pencil->rows, &ghost));
    *longest_row = 0;
    for (int32_t row = 0; row < pencil->rows; row++) {
        for (int32_t k = pencil->row_starts[row]; k < pencil->row_starts[row + 1]; k++) {
            (pencil->columns[k] < pencil->rows ? owned : ghost)[row]++;
        }
        *longest_row = PetscMax(*longest_row, owned[row] + ghost[row]);
    }
    PetscErrorCode error = MatXAIJSetPreallocation(matrix, block, owned, ghost, NULL, NULL);
    PetscCall(PetscFree2(owned, ghost));
    return error;
}

/* Writes entry i of a row of the given length. */
static void store(PetscScalar *values, PetscInt i, PetscInt length, PetscInt block, double real, double imaginary)
{
#ifdef PETSC_USE_COMPLEX
    (void)length, (void)block;
    values[i] = PetscCMPLX(real, imaginary);
#else
    values[(size_t)block * i] = real;
    if (block == 2) {
        values[2 * i + 1] = -imaginary;
        values[2 * (size_t)(length + i)] = imaginary;
        values[2 * (length + i) + 1] = real;
    }
#endif
}

static PetscErrorCode fill(const fn_pencil *pencil, const fn_petsc_layout *layout, const fn_petsc_system *system,
                           Mat matrix, PetscInt *columns, PetscScalar *values)
{
    const fn_weights *weights = &system->weights;
    double cosine = cos(system->rotation), sine = sin(system->rotation);
    PetscInt block = system->is_complex ? SCALARS_PER_COMPLEX : 1;
    for (int32_t row = 0; row < pencil->rows; row++) {
        PetscInt start = pencil->row_starts[row], length = pencil->row_starts[row + 1] - start;
        for (PetscInt i = 0; i < length; i++) {
            int32_t column = pencil->columns[start + i];
            columns[i] =
                (PetscInt)(column < pencil->rows ? layout->first_row + column : layout->ghosts[column - pencil->rows]);
            double mass = pencil->mass[start + i];
            double real = weights->stiffness * pencil->stiffness[start + i] + weights->mass_real * mass;
            double imaginary = weights->mass_imaginary * mass;
            store(values, i, length, block, cosine * real - sine * imaginary, sine * real + cosine * imaginary);
        }
        PetscInt global_row = (PetscInt)(layout->first_row + row);
        if (block == 1) {
            PetscCall(MatSetValues(matrix, 1, &global_row, length, columns, values, INSERT_VALUES));
        } else {
            PetscCall(MatSetValuesBlocked(matrix, 1, &global_row, length, columns, values, INSERT_VALUES));
        }
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode assemble(const fn_pencil *pencil, const fn_petsc_layout *layout, const fn_petsc_system *system,
                        Mat *matrix)
{
    PetscInt block = system->is_complex ? SCALARS_PER_COMPLEX : 1, size, longest_row;
    PetscCall(PetscIntMultError(block, pencil->rows, &size));
    PetscCall(MatCreate(layout->ranks > 1 ? MPI_COMM_WORLD : PETSC_COMM_SELF, matrix));
    PetscCall(MatSetSizes(*matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*matrix, block == 1 ? MATAIJ : MATBAIJ));
    PetscCall(preallocate(pencil, block, *matrix, &longest_row));
    PetscCall(MatSetOption(*matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));

    PetscInt *columns;
    PetscScalar *values;
    PetscCall(PetscMalloc2(longest_row, &columns, block * block * longest_row, &values));
    PetscErrorCode error = fill(pencil, layout, system, *matrix, columns, values);
    PetscCall(PetscFree2(columns, values));
    PetscCall(error);
    if (!system->is_complex) {
        /* Not MAT_SPD: a user's matrix may not be, and GAMG's estimate of eigenvalues by CG would then never end. */
        PetscCall(MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE));
        PetscCall(MatSetOption(*matrix, MAT_HERMITIAN, PETSC_TRUE));
    }
    return 0;
}
