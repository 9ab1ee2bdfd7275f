/* When an allocation fails, hypre returns no error but aborts the job, and MPI's message does not say why. MPI's
 * profiling interface lets a library come before the call. */
#include "api.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#if defined(__linux__) && !defined(PETSC_HAVE_MPIUNI)
#include <sys/resource.h>

FN_API int MPI_Abort(MPI_Comm ranks, int code)
{
    if (errno != ENOMEM) {
        return PMPI_Abort(ranks, code);
    }
    struct rlimit limit;
    int is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    fprintf(stderr, "error: PETSc ran out of memory. Use more nodes or a coarser mesh.%s\n",
            is_limited ? " The address space is limited by ulimit -v; raise that if you may." : "");

    int count = 1;
    PMPI_Comm_size(MPI_COMM_WORLD, &count);
    if (count == 1) {
        _Exit(EXIT_FAILURE);
    }
    return PMPI_Abort(ranks, EXIT_FAILURE);
}
#endif
