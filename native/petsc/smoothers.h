/* The bounds of GAMG's Chebyshev smoothers.
 *
 * PETSc estimates a smoother's largest eigenvalue from a load of uniform noise. At a high contrast the solution for
 * that load lies in the poor conductor, so the good one's eigenvalues are missed. The smoother amplifies those, and the
 * cycle is indefinite. Noise times the root of the diagonal weighs all materials alike. */
#ifndef FRACNATIVE_PETSC_SMOOTHERS_H
#define FRACNATIVE_PETSC_SMOOTHERS_H

#include "api.h"

/* Call it after the set-up. It leaves other preconditioners and other smoothers as they are. */
PetscErrorCode bound_smoothers(PC multigrid);

#endif
