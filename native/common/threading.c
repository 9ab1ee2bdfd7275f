/* Which BLAS and OpenMP serve a library is decided when it loads, so their controls are looked up by name. */
#define _GNU_SOURCE
#include "threading.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

typedef void (*setter)(int);
typedef void (*wide_setter)(int64_t);
typedef int (*getter)(void);
typedef const char *(*text_getter)(void);

static setter set_threads, set_active_levels;
static getter get_threads, get_active_levels;
static wide_setter set_blis_threads;

static const char *openblas_configuration(void)
{
    text_getter get = (text_getter)fn_find_function("openblas_get_config");
    return get ? get() : NULL;
}

/* OpenBLAS has work buffers for a fixed number of threads, and its serial build may hand them out without a lock. */
static int32_t blas_thread_limit(void)
{
    const char *configuration = openblas_configuration();
    if (!configuration) {
        return INT32_MAX;
    }
    const char *limit = strstr(configuration, "MAX_THREADS=");
    if (limit) {
        return (int32_t)strtol(limit + strlen("MAX_THREADS="), NULL, 10);
    }
    enum {
        fewest_buffers = 50
    };
    return strstr(configuration, "USE_LOCKING") ? fewest_buffers : 1;
}

/* OpenBLAS maps a buffer for each thread that is inside it, keeps it, and tries for ever if there is no room. So under
 * ulimit -v they are mapped now, and no more threads are let in than have one. */
static int32_t reserve_blas_buffers(int32_t threads)
{
#ifdef __linux__
    enum {
        buffer_bytes = 129 << 20,
        share_of_limit = 12,
        most_buffers = 48
    };
    void *(*take)(int) = (void *(*)(int))fn_find_function("blas_memory_alloc");
    void (*give_back)(void *) = (void (*)(void *))fn_find_function("blas_memory_free");
    struct rlimit limit;
    if (!take || !give_back || getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return threads;
    }

    void *buffers[most_buffers];
    int32_t count = 0;
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    while (count < threads && count < most_buffers && count <= cores &&
           (count == 0 || (rlim_t)(count + 1) * buffer_bytes * share_of_limit <= limit.rlim_cur)) {
        void *room = mmap(NULL, buffer_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (room == MAP_FAILED) {
            break;
        }
        munmap(room, buffer_bytes);
        buffers[count++] = take(0);
    }
    for (int32_t i = 0; i < count; i++) {
        give_back(buffers[i]);
    }
    return count;
#else
    return threads;
#endif
}

/* BLIS reads these at its first call, and without them takes one thread. Built as a plain libblas it exports no other
 * control, and in version 0.9 the counts for single loops overrule that. */
static void limit_blis_variables(void)
{
#ifndef _WIN32
    static const char *const loops[] = {"BLIS_JC_NT", "BLIS_PC_NT", "BLIS_IC_NT", "BLIS_JR_NT", "BLIS_IR_NT"};
    for (size_t i = 0; i < sizeof loops / sizeof *loops; i++) {
        unsetenv(loops[i]);
    }
    if (getenv("BLIS_NUM_THREADS") || getenv("BLIS_NT") || getenv("OMP_NUM_THREADS")) {
        setenv("BLIS_NUM_THREADS", "1", 1);
    }
#endif
}

int32_t fn_threads_start(void)
{
    limit_blis_variables();
    set_threads = (setter)fn_find_function("omp_set_num_threads");
    get_threads = (getter)fn_find_function("omp_get_max_threads");
    set_active_levels = (setter)fn_find_function("omp_set_max_active_levels");
    get_active_levels = (getter)fn_find_function("omp_get_max_active_levels");
    set_blis_threads = (wide_setter)fn_find_function("bli_thread_set_num_threads");

    fn_openmp before = fn_openmp_suspend();
    static const char *const controls[] = {"openblas_set_num_threads", "flexiblas_set_num_threads",
                                           "MKL_Set_Num_Threads"};
    for (size_t i = 0; i < sizeof controls / sizeof *controls; i++) {
        setter set = (setter)fn_find_function(controls[i]);
        if (set) {
            set(1);
        }
    }
    fn_openmp_resume(before);
    return reserve_blas_buffers(blas_thread_limit());
}

static int has_openmp(void)
{
    return set_threads && get_threads && set_active_levels && get_active_levels;
}

fn_openmp fn_openmp_suspend(void)
{
    /* BLIS, too, keeps its count for each calling thread. */
    if (set_blis_threads) {
        set_blis_threads(1);
    }
    fn_openmp before = {0, 0};
    if (has_openmp()) {
        before = (fn_openmp){get_threads(), get_active_levels()};
        set_threads(1);
        /* CHOLMOD asks for four threads by number; only this overrules it. */
        set_active_levels(0);
    }
    return before;
}

void fn_openmp_resume(fn_openmp before)
{
    if (has_openmp()) {
        set_threads(before.threads);
        set_active_levels(before.active_levels);
    }
}

void fn_describe_blas(fn_library *library)
{
    char version[64] = "", variant[256] = "not recognised as optimised";
    /* LAPACK may load a second BLAS. Describe the one that supplies dgemm. */
    fn_function dgemm = fn_find_function("dgemm_");
    const char *configuration = openblas_configuration();
    text_getter kernel = (text_getter)fn_find_function_from(dgemm, "openblas_get_corename");
    text_getter blis_version = (text_getter)fn_find_function_from(dgemm, "bli_info_get_version_str");
    getter threading = (getter)fn_find_function_from(dgemm, "openblas_get_parallel");
    if (configuration && kernel && threading) {
        const char *flavour = threading() == 0 ? "serial" : threading() == 1 ? "pthreads" : "OpenMP";
        sscanf(configuration, "OpenBLAS %63s", version);
        snprintf(variant, sizeof variant, "OpenBLAS, %s, %s kernels", flavour, kernel());
    } else if (fn_find_function_from(dgemm, "MKL_Set_Num_Threads")) {
        snprintf(variant, sizeof variant, "Intel MKL");
    } else if (fn_find_function_from(dgemm, "flexiblas_set_num_threads")) {
        snprintf(variant, sizeof variant, "FlexiBLAS");
    } else if (blis_version) {
        snprintf(version, sizeof version, "%s", blis_version());
        snprintf(variant, sizeof variant, "BLIS");
    } else if (fn_find_function_from(dgemm, "appleblas_dgeadd")) {
        snprintf(variant, sizeof variant, "Accelerate");
    }
    fn_describe(library, dgemm, version, variant);
}
