/* FracNative for C, and for whatever can call C. docs/c-interface.md lists the operations.
 *
 * All work is a job: start it, wait for it, read its answer, free it. A job that made a model or a result then stands
 * for that, as the target of later jobs. Every function may be called from any thread. The library cannot be unloaded,
 * and a process that is forked from one that has used it must not call it. */
#ifndef LIBFRACNATIVE_H
#define LIBFRACNATIVE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Never 0, and never used twice. */
typedef int64_t fracnative_job;

/* Those from 0 up are the exit statuses of the command line. */
enum {
    FRACNATIVE_CALLBACK_FAILED = -2,
    FRACNATIVE_RUNNING = -1,
    FRACNATIVE_DONE = 0,
    FRACNATIVE_FAILED = 1,
    FRACNATIVE_BAD_INPUT = 2,
    FRACNATIVE_NOT_REACHED = 3, /* There is an answer, but it misses the tolerance or the accuracy. */
    FRACNATIVE_MISSING_LIBRARY = 4,
    FRACNATIVE_CANCELLED = 130
};

enum {
    FRACNATIVE_DOUBLE,
    FRACNATIVE_COMPLEX, /* Two doubles. */
    FRACNATIVE_INT32
};

/* Row after row, without gaps. A vector has 0 columns. */
typedef struct fracnative_array {
    void *data;
    int64_t rows;
    int32_t columns;
    int32_t type;
} fracnative_array;

/* Evaluates {"$function": function, "parameters": [NAME, ...]} at `count` points. `arguments` has `count` numbers for
 * each parameter, one parameter after another; bit i of `uniform` says that those of parameter i are all equal. A job
 * makes one call at a time, on any thread. The function of "apply" writes `count` complex numbers.
 * Anything but 0 ends the job with FRACNATIVE_CALLBACK_FAILED. */
typedef int32_t (*fracnative_callback)(void *context, int64_t function, int64_t count, const double *arguments,
                                       int64_t uniform, double *values);

/* Makes a job, which runs from the first fracnative_wait. A fault in the arguments shows there too.
 *   target     0, or the job that made a model or a result
 *   arguments  a JSON object in UTF-8, or NULL. {"$array": i} in it stands for arrays[i], which is copied at once
 *   callback   evaluates the functions of these arguments and of the target; NULL if there are none */
fracnative_job fracnative_start(fracnative_job target, const char *operation, const char *arguments,
                                const fracnative_array *arrays, int32_t array_count, fracnative_callback callback,
                                void *context);

/* Returns the status, or FRACNATIVE_RUNNING after so many seconds; the job then goes on in the background. With
 * negative seconds it waits to the end, and a new job runs on the calling thread. */
int32_t fracnative_wait(fracnative_job job, double seconds);

/* A JSON object, valid until the next call of this function or of fracnative_free on the job; NULL for no such job.
 * It has "stage" and "fraction" while the job runs, and "message" after a failure. NaN is null. */
const char *fracnative_answer(fracnative_job job);

/* Gives {"$array": index} of the answer, whose memory lasts until the job is freed. Returns a status. */
int32_t fracnative_answer_array(fracnative_job job, int32_t index, fracnative_array *array);

/* Returns at once. The job stops at its next check, which may follow a factorisation that is under way. */
void fracnative_cancel(fracnative_job job);

/* Cancels the job, and frees what it holds once no running job needs that. Returns at once. */
void fracnative_free(fracnative_job job);

#ifdef __cplusplus
}
#endif

#endif
