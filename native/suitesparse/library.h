/* The state of the thread and the process around calls into SuiteSparse. */
#ifndef FRACNATIVE_SUITESPARSE_LIBRARY_H
#define FRACNATIVE_SUITESPARSE_LIBRARY_H

#include "fracnative_suitesparse.h"
#include "support.h"
#include "threading.h"

#include <stddef.h>

/* Fill decays exponentially when M dominates, and many processors are slow on subnormal numbers. */
unsigned flush_subnormals(void);
void restore_subnormals(unsigned before);

/* METIS swaps the handlers of SIGABRT and SIGTERM, and puts them back without the flags that .NET needs. */
void save_signal_handlers(fn_ordering ordering);
void restore_signal_handlers(fn_ordering ordering);

/* Spares most page faults in a large block that is about to be filled. */
void prefer_huge_pages(void *block, size_t bytes);

/* After work on a large matrix, glibc would keep the freed workspace: a quarter of a factor's size. */
void return_freed_memory(size_t rows);

#endif
