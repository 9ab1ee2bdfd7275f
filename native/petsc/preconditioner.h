/* The preconditioner of the positive definite matrix. The user's -pc_ options apply to it, for complex shifts too. */
#ifndef FRACNATIVE_PETSC_PRECONDITIONER_H
#define FRACNATIVE_PETSC_PRECONDITIONER_H

#include "state.h"

PetscErrorCode set_up_preconditioner(fn_petsc_solver *solver, const fn_petsc_stars *stars);

#endif
