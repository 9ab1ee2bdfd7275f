#define _GNU_SOURCE
#include "library.h"

#include <cholmod.h>
#include <signal.h>
#include <stdio.h>
#include <umfpack.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* MSVC has names of its own for the processor. */
#if defined(__SSE2__) || defined(_M_X64) || (defined(_M_IX86_FP) && _M_IX86_FP >= 2)
#define HAS_SSE2
#include <xmmintrin.h>
#endif

const char *fn_suitesparse_message(void)
{
    return fn_message();
}

void fn_suitesparse_describe(fn_library *library)
{
    char version[64], variant[128];
    int cholmod[3];
    cholmod_l_version(cholmod);
    snprintf(version, sizeof version, "%d.%d.%d", SUITESPARSE_MAIN_VERSION, SUITESPARSE_SUB_VERSION,
             SUITESPARSE_SUBSUB_VERSION);
    snprintf(variant, sizeof variant, "CHOLMOD %d.%d.%d, UMFPACK %d.%d.%d, 64-bit indices", cholmod[0], cholmod[1],
             cholmod[2], UMFPACK_MAIN_VERSION, UMFPACK_SUB_VERSION, UMFPACK_SUBSUB_VERSION);
    fn_describe(library, (fn_function)cholmod_l_start, version, variant);
}

void fn_suitesparse_describe_blas(fn_library *library)
{
    fn_describe_blas(library);
}

int32_t fn_suitesparse_start(void)
{
    return fn_threads_start();
}

unsigned flush_subnormals(void)
{
#ifdef HAS_SSE2
    unsigned before = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    return before;
#else
    return 0;
#endif
}

void restore_subnormals(unsigned before)
{
#ifdef HAS_SSE2
    _MM_SET_FLUSH_ZERO_MODE(before);
#else
    (void)before;
#endif
}

#ifndef _WIN32
static struct sigaction on_abort, on_terminate;
#endif

void save_signal_handlers(fn_ordering ordering)
{
    if (ordering != FN_ORDERING_AMD) {
#ifndef _WIN32
        sigaction(SIGABRT, NULL, &on_abort);
        sigaction(SIGTERM, NULL, &on_terminate);
#endif
    }
}

void restore_signal_handlers(fn_ordering ordering)
{
    if (ordering != FN_ORDERING_AMD) {
#ifndef _WIN32
        sigaction(SIGABRT, &on_abort, NULL);
        sigaction(SIGTERM, &on_terminate, NULL);
#endif
    }
}

void prefer_huge_pages(void *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t huge_page = 2 << 20;
    size_t skipped = -(uintptr_t)block % huge_page;
    if (bytes > 16 * huge_page) {
        madvise((char *)block + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
    }
#else
    (void)block;
    (void)bytes;
#endif
}

void return_freed_memory(size_t rows)
{
#ifdef __GLIBC__
    if (rows > 100000) {
        malloc_trim(0);
    }
#else
    (void)rows;
#endif
}
