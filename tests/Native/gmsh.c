/* A sanitizer's finding ends the shim's child process, which fails the job. */
#include "fracnative_gmsh.h"
#include "line.h"

#include <string.h>

enum {
    MOST_RECORDS = 256,
    NODE_TAGS = 2,
    COORDINATES = 3,
};

static void *records[MOST_RECORDS];
static int64_t lengths[MOST_RECORDS];
static int count;

static void *allocate(void *context, int64_t bytes)
{
    REQUIRE(context == records && count < MOST_RECORDS);
    lengths[count] = bytes;
    return records[count++] = malloc(bytes);
}

static int32_t cancelled(void *context)
{
    return context != records;
}

static fn_status mesh(const char *script)
{
    while (count > 0) {
        free(records[--count]);
    }
    FILE *file = fopen("shape.geo", "w");
    REQUIRE(file && fputs(script, file) >= 0 && fclose(file) == 0);

    const fn_gmsh_job job = {.path = "shape.geo", .generate = 1, .size = 0.3};
    const fn_gmsh_receiver receiver = {records, allocate, cancelled};
    int32_t interrupted;
    fn_status status = fn_gmsh_run(&job, &receiver, &interrupted);
    REQUIRE(!interrupted);
    return status;
}

int main(void)
{
    fn_library library;
    fn_gmsh_describe(&library);
    REQUIRE(strstr(library.path, "gmsh"));

    SUCCEEDS(mesh("SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 1, 1};\n"
                  "Physical Surface(\"plate\") = {1};\nPhysical Curve(\"inlet\") = {1};\n"));
    REQUIRE(((fn_gmsh_summary *)records[0])->dimension == 2);
    REQUIRE(lengths[NODE_TAGS] > 10 * 8 && lengths[COORDINATES] == 3 * lengths[NODE_TAGS]);

    REQUIRE(mesh("Point(1) = {0, 0;\n") == FN_STATUS_INVALID_INPUT);
    REQUIRE(strstr(fn_gmsh_message(), "syntax error"));
    return EXIT_SUCCESS;
}
