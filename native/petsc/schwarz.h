/* Two-level additive Schwarz: with the hats P and the patches' restrictions R,
 *
 *     B = P (P' K P)^-1 P' + sum of R' (R K R')^-1 R.
 *
 * The patches are the stars of the macro mesh's vertices, so each holds its stacks of layers whole. */
#ifndef FRACNATIVE_PETSC_SCHWARZ_H
#define FRACNATIVE_PETSC_SCHWARZ_H

#include "api.h"

/* The hats as the columns of a matrix with the rows of the given one. */
PetscErrorCode assemble_hats(Mat matrix, const fn_petsc_stars *stars, Mat *hats);

/* Makes the preconditioner the sum over the patches. It does not need the matrix afterwards. */
PetscErrorCode factor_patches(Mat matrix, const fn_petsc_stars *stars, PC shell);

/* Adds a term to an additive PCCOMPOSITE: the coarse solver, between the hats. */
PetscErrorCode add_coarse_level(PC sum, Mat hats, PC coarse);

#endif
