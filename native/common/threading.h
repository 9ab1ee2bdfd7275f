/* FracNative spends its threads on independent shifts, so the BLAS and OpenMP below get one each. */
#ifndef FRACNATIVE_THREADING_H
#define FRACNATIVE_THREADING_H

#include "fracnative.h"

/* Call once, before the rest. Returns how many threads may be inside the BLAS at a time: 0 if ulimit -v leaves
 * no room even for one. */
int32_t fn_threads_start(void);

/* OpenMP's settings belong to the calling thread, which may go on to use Gmsh or the host's own code. */
typedef struct fn_openmp {
    int threads;
    int active_levels;
} fn_openmp;

fn_openmp fn_openmp_suspend(void);

void fn_openmp_resume(fn_openmp before);

void fn_describe_blas(fn_library *library);

#endif
