/* Reads or makes one mesh with Gmsh. Gmsh crashes on damaged files, leaks, prints and alters process-wide state, so
 * except on Windows each job runs in a forked child process. One thread calls at a time. */
#ifndef FRACNATIVE_GMSH_H
#define FRACNATIVE_GMSH_H

#include "fracnative.h"

/* Asks for a point of the geometry. On a surface, the one nearest to (x, y, z). On a curve, the one at a fraction of
 * the way from (x, y, z) to (to_x, to_y, to_z), measured in the curve's parameter. */
typedef struct fn_gmsh_query {
    int32_t dimension;
    int32_t entity;
    double x;
    double y;
    double z;
    double to_x;
    double to_y;
    double to_z;
    double fraction;
} fn_gmsh_query;

/* The element size wanted along a segment. */
typedef struct fn_gmsh_size {
    double x;
    double y;
    double z;
    double to_x;
    double to_y;
    double to_z;
    double size;
} fn_gmsh_size;

/* The settings of a start mesh. A zero leaves one to the file. */
typedef struct fn_gmsh_grading {
    /* In rising order of size. */
    const fn_gmsh_size *sizes;
    int64_t size_count;
    /* How much a local size grows with the distance from its segment. */
    double growth;
    /* The least number of elements on a full turn of a curved entity. */
    double elements_per_turn;
    /* The least size that curvature may ask for, on curves and on surfaces, over the size of the smallest curve. */
    double curve_floor;
    double surface_floor;
    /* Mesh.Algorithm, Mesh.Algorithm3D and Mesh.RandomFactor. */
    int32_t surface_algorithm;
    int32_t volume_algorithm;
    double perturbation;
    /* Whether the sizes on the boundary of a surface leave its inside alone. */
    int32_t free_surfaces;
    int32_t skip_volumes;
    /* The time allowed for meshing a simple model. */
    double cpu_seconds;
} fn_gmsh_grading;

typedef struct fn_gmsh_job {
    const char *path;
    /* Whether the file is geometry to be meshed, rather than a mesh. */
    int32_t generate;
    /* Whether each element carries its own group, as in MSH 2, where groups need not follow the entities. */
    int32_t groups_by_element;
    int32_t allow_commands;
    /* The largest element size, or 0 to leave it to the file. */
    double size;
    /* Make only a coarse trial mesh if a cube of the model's diameter holds more boxes of that size; 0 for never. */
    double trial_above;
    /* What the job may use, or 0 for no limit. */
    int64_t memory_bytes;
    int64_t cpu_seconds;
    /* Multiplies all element sizes, the file's own too; 0 to leave them. */
    double size_factor;
    /* If there are any, they are answered and nothing is meshed. */
    const fn_gmsh_query *queries;
    int64_t query_count;
    /* NULL unless the mesh is a start mesh. */
    const fn_gmsh_grading *grading;
} fn_gmsh_job;

/* The result arrives as records, in this order:
 *   an fn_gmsh_summary; the warnings, a line each; the node tags (64-bit); their x, y and z;
 *   then for each block an fn_gmsh_block; its elements' node tags, corners first; the reference coordinates of an
 *   element's nodes; if the entity is a periodic copy, its node tags, and those that they copy or, where Gmsh lists
 *   none, the 16 doubles of its affine map; else two empty records;
 *   the tags of its groups (64-bit); and each group's name.
 * The answer to queries is one record: for each, x, y and z of the point and of the surface's unit normal there. */
typedef struct fn_gmsh_receiver {
    void *context;
    /* A buffer for the next record, or NULL. */
    void *(*allocate)(void *context, int64_t bytes);
    int32_t (*cancelled)(void *context);
} fn_gmsh_receiver;

typedef struct fn_gmsh_summary {
    /* The factor that a script asks to have applied to the coordinates. */
    double scale;
    /* The highest dimension of an entity, with or without elements. */
    int32_t dimension;
    int32_t is_trial;
} fn_gmsh_summary;

/* The elements of one type in one entity. */
typedef struct fn_gmsh_block {
    int32_t dimension;
    int32_t entity;
    int32_t corners;
    int32_t nodes;
    int32_t order;
    /* Whether the entity is a curve or surface with a shape of its own, other than a line or a plane. */
    int32_t is_curved;
} fn_gmsh_block;

FN_API const char *fn_gmsh_message(void);

/* Does not start Gmsh. */
FN_API void fn_gmsh_describe(fn_library *library);

/* FN_STATUS_INVALID_INPUT if Gmsh refused the file or crashed. After an interruption, ignore the records. */
FN_API fn_status fn_gmsh_run(const fn_gmsh_job *job, const fn_gmsh_receiver *receiver, int32_t *interrupted);

#endif
