/* When an allocation fails, hypre returns no error but aborts the job, and MPI's message does not say why. The loader
 * binds hypre's call to this function, since the shim comes before the libraries that it loads. */
#include "api.h"
#include "support.h"

#if defined(__linux__) && defined(PETSC_HAVE_HYPRE) && !defined(PETSC_HAVE_MPIUNI)
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

FN_API int hypre_MPI_Abort(MPI_Comm ranks, int code)
{
    const int memory_error = 2; /* HYPRE_ERROR_MEMORY */
    int lacked_memory = errno == ENOMEM;
    int (*errors)(void) = (int (*)(void))fn_find_function("HYPRE_GetError");
    if (!lacked_memory && !(errors && (errors() & memory_error))) {
        return MPI_Abort(ranks, code);
    }
    struct rlimit limit;
    int is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    fprintf(stderr, "error: PETSc ran out of memory in hypre. Use more nodes or a coarser mesh%s.\n",
            is_limited ? ", or raise the limit of ulimit -v" : "");

    int count = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    if (count == 1) {
        _Exit(EXIT_FAILURE);
    }
    return MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}
#endif
