#define _GNU_SOURCE
#include "library.h"
#include "options.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef PETSC_HAVE_MPIUNI
#include "thread_level.h"
#endif

static int started_here;
static char first_error[1024];
static int allocation_failed;

const char *fn_petsc_message(void)
{
    return fn_message();
}

void fn_petsc_describe(fn_library *library)
{
#ifdef PETSC_HAVE_HYPRE
    const char *multigrid = "hypre";
#else
    const char *multigrid = "GAMG";
#endif
    char version[64], variant[128];
    snprintf(version, sizeof version, "%d.%d.%d", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
    snprintf(variant, sizeof variant, "%s scalars, %d-bit indices, %s", SCALARS_PER_COMPLEX == 1 ? "complex" : "real",
             (int)(8 * sizeof(PetscInt)), multigrid);
    fn_describe(library, (fn_function)PetscInitialize, version, variant);
}

void fn_petsc_describe_own_mpi(fn_library *library)
{
    fn_describe(library, fn_find_function_from((fn_function)PetscInitialize, "MPI_Init"), "", "");
}

void fn_petsc_describe_linked_mpi(fn_library *library)
{
    fn_describe(library, fn_find_function("MPI_Init"), "", "");
}

/* A process that no launcher started needs neither Open MPI's daemon nor any network. */
static void keep_mpi_local(void)
{
#ifndef _WIN32
    if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMIX_RANK") && !getenv("PMI_RANK") && !getenv("PMI_ID")) {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
        setenv("UCX_TLS", "self,sm", 0);
        setenv("FI_TCP_IFACE", "lo", 0);
    }
#endif
}

/* The user's own .petscrc, or NULL. */
static const char *home_options_file(void)
{
    static char path[PETSC_MAX_PATH_LEN];
    const char *home = getenv("HOME");
    if (!home || !home[0]) {
        return NULL;
    }
    snprintf(path, sizeof path, "%s/.petscrc", home);
    FILE *file = fopen(path, "r");
    if (!file) {
        return NULL;
    }
    fclose(file);
    return path;
}

static fn_status check_thread_level(void)
{
#ifdef PETSC_HAVE_MPIUNI
    return FN_STATUS_OK;
#else
    return fn_check_thread_level();
#endif
}

static PetscErrorCode initialize(int32_t all_ranks)
{
    int mpi_runs = 0;
    MPI_Initialized(&mpi_runs);
    if (!mpi_runs) {
        keep_mpi_local();
        PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
    } else if (!all_ranks) {
        PETSC_COMM_WORLD = MPI_COMM_SELF;
    }

    /* PETSc's signal handlers would take the signals on which .NET depends. A .petscrc in the working folder could
     * make it load any library. */
    static char *words[] = {"fracnative", "-no_signal_handler", "-skip_petscrc", NULL};
    static char **arguments = words;
    static int count = 3;
    return PetscInitialize(&count, &arguments, home_options_file(), NULL);
}

fn_status fn_petsc_start(int32_t all_ranks)
{
    if (fn_threads_start() == 0) {
        return fn_out_of_memory();
    }
    if (PetscInitializeCalled) {
        return check_thread_level();
    }

    PetscErrorCode (*print)(const char *, ...) = PetscErrorPrintf;
    PetscErrorPrintf = PetscErrorPrintfNone;
    PetscErrorCode error = initialize(all_ranks);
    PetscErrorPrintf = print;
    if (error == PETSC_ERR_MEM) {
        return fn_out_of_memory();
    }
    if (error) {
        const char *kind = NULL;
        (void)PetscErrorMessage(error, &kind, NULL);
        return fn_fail(getenv("PETSC_OPTIONS") ? FN_STATUS_INVALID_INPUT : FN_STATUS_FAILED, "it did not start (%s)",
                       kind ? kind : "no reason given");
    }
    started_here = 1;
    return check_thread_level();
}

void fn_petsc_finish(void)
{
    if (started_here) {
        started_here = 0;
        (void)publish_options();
        (void)PetscFinalize();
        fflush(stdout);
    }
}

static PetscErrorCode remember_error(MPI_Comm ranks, int line, const char *function, const char *file,
                                     PetscErrorCode error, PetscErrorType type, const char *text, void *context)
{
    (void)ranks, (void)line, (void)file, (void)context;
    if (type == PETSC_ERROR_INITIAL) {
        snprintf(first_error, sizeof first_error, "%s (in %s)", text ? text : "error", function);
        /* Some versions pass the line's number as the code of this error. */
        allocation_failed = function && (strstr(function, "MallocAlign") || strstr(function, "ReallocAlign"));
    }
    return error;
}

fn_openmp enter_petsc(void)
{
    first_error[0] = '\0';
    allocation_failed = 0;
    (void)PetscPushErrorHandler(remember_error, NULL);
    return fn_openmp_suspend();
}

static int options_can_cause(PetscErrorCode error)
{
    switch (error) {
    case PETSC_ERR_ARG_UNKNOWN_TYPE:
    case PETSC_ERR_ARG_WRONG:
    case PETSC_ERR_ARG_WRONGSTATE:
    case PETSC_ERR_ARG_OUTOFRANGE:
    case PETSC_ERR_ARG_INCOMP:
    case PETSC_ERR_FILE_OPEN:
    case PETSC_ERR_SUP:
    case PETSC_ERR_USER:
    case PETSC_ERR_USER_INPUT:
        return 1;
    default:
        return 0;
    }
}

fn_status leave_petsc(fn_openmp before, PetscErrorCode error, int has_user_options)
{
    fn_openmp_resume(before);
    (void)PetscPopErrorHandler();
    if (!error) {
        return FN_STATUS_OK;
    }
    if (error == PETSC_ERR_MEM || allocation_failed) {
        return fn_out_of_memory();
    }
    return fn_fail(has_user_options && options_can_cause(error) ? FN_STATUS_INVALID_INPUT : FN_STATUS_FAILED, "%s",
                   first_error[0] ? first_error : "no reason given");
}
