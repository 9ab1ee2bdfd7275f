/* What the files of the Gmsh shim share. */
#ifndef FRACNATIVE_GMSH_SESSION_H
#define FRACNATIVE_GMSH_SESSION_H

#include "fracnative_gmsh.h"
#include "support.h"

#include <stddef.h>

/* Calls a function of Gmsh's API, supplying its last argument, and returns from the caller if it fails. */
#define FN_GMSH(function, ...)                                                                                         \
    do {                                                                                                               \
        int failed = 0;                                                                                                \
        function(__VA_ARGS__, &failed);                                                                                \
        if (failed) {                                                                                                  \
            return fn_fail(FN_STATUS_INVALID_INPUT, "%s failed", #function);                                           \
        }                                                                                                              \
    } while (0)

/* Starts Gmsh, does the job and sends the records. */
fn_status run_session(const fn_gmsh_job *job);

/* Sends the nodes and the blocks of the open model. */
fn_status export_mesh(const fn_gmsh_job *job);

fn_status send_record(const void *data, size_t bytes);

/* Cuts a forked child off from the host's files, signal handlers and resources. Returns the output's new number. */
int confine(const fn_gmsh_job *job, int output);

#endif
