#include "export.h"
#include "api.h"
#include "geometry.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(size_t) == sizeof(int64_t), "Node tags are sent as they are.");

static fn_status send_and_free(record_writer send, fn_status so_far, void *data, size_t bytes)
{
    fn_status status = so_far == FN_STATUS_OK ? send(data, bytes) : so_far;
    gmshFree(data);
    return status;
}

static fn_status export_nodes(record_writer send)
{
    size_t *tags = NULL, tag_count = 0, coordinate_count = 0, parameter_count = 0;
    double *coordinates = NULL, *parameters = NULL;
    FN_GMSH(gmshModelMeshGetNodes, &tags, &tag_count, &coordinates, &coordinate_count, &parameters, &parameter_count,
            -1, -1, 0, 0);
    gmshFree(parameters);
    fn_status status = send_and_free(send, FN_STATUS_OK, tags, tag_count * sizeof *tags);
    return send_and_free(send, status, coordinates, coordinate_count * sizeof *coordinates);
}

static fn_status export_name(record_writer send, int dimension, int tag)
{
    char *name = NULL;
    FN_GMSH(gmshModelGetPhysicalName, dimension, tag, &name);
    return send_and_free(send, FN_STATUS_OK, name, strlen(name));
}

static fn_status export_groups(record_writer send, int dimension, const int *tags, size_t count)
{
    int64_t *wide = calloc(count + 1, sizeof *wide);
    if (!wide) {
        return fn_out_of_memory();
    }
    /* The sign of a group's tag gives only the orientation. */
    for (size_t i = 0; i < count; i++) {
        wide[i] = abs(tags[i]);
    }
    fn_status status = send(wide, count * sizeof *wide);
    free(wide);
    for (size_t i = 0; i < count && status == FN_STATUS_OK; i++) {
        status = export_name(send, dimension, abs(tags[i]));
    }
    return status;
}

static fn_status export_periodic_nodes(record_writer send, int dimension, int entity)
{
    int master = entity;
    size_t *nodes = NULL, *master_nodes = NULL, count = 0, master_count = 0, map_count = 0;
    double *map = NULL;
    FN_GMSH(gmshModelMeshGetPeriodicNodes, dimension, entity, &master, &nodes, &count, &master_nodes, &master_count,
            &map, &map_count, 0);
    fn_status sent = send_and_free(send, FN_STATUS_OK, nodes, count * sizeof *nodes);
    /* Gmsh lists no nodes for a transfinite surface, whose mesh it does not copy. */
    if (count == 0) {
        gmshFree(master_nodes);
        return send_and_free(send, sent, map, master == entity ? 0 : map_count * sizeof *map);
    }
    gmshFree(map);
    return send_and_free(send, sent, master_nodes, master_count * sizeof *master_nodes);
}

static fn_status export_block(const fn_gmsh_job *job, record_writer send, int entity, int type)
{
    fn_gmsh_block block = {.entity = entity};
    char *name = NULL;
    double *local = NULL;
    size_t *elements = NULL, *nodes = NULL, count = 0, node_count = 0, local_count = 0;
    FN_GMSH(gmshModelMeshGetElementProperties, type, &name, &block.dimension, &block.order, &block.nodes, &local,
            &local_count, &block.corners);
    gmshFree(name);
    FN_TRY(is_curved(block.dimension, entity, &block.is_curved));
    FN_TRY(send(&block, sizeof block));

    FN_GMSH(gmshModelMeshGetElementsByType, type, &elements, &count, &nodes, &node_count, entity, 0, 1);
    gmshFree(elements);
    fn_status sent = send_and_free(send, FN_STATUS_OK, nodes, node_count * sizeof *nodes);
    FN_TRY(send_and_free(send, sent, local, local_count * sizeof *local));
    FN_TRY(export_periodic_nodes(send, block.dimension, entity));

    /* A file with groups by element was read with groups and entities exchanged, and 0 stands for no group. */
    if (job->groups_by_element) {
        return export_groups(send, block.dimension, &entity, entity != 0);
    }
    int *groups = NULL;
    FN_GMSH(gmshModelGetPhysicalGroupsForEntity, block.dimension, entity, &groups, &count);
    fn_status status = export_groups(send, block.dimension, groups, count);
    gmshFree(groups);
    return status;
}

static fn_status export_entity(const fn_gmsh_job *job, record_writer send, int dimension, int entity)
{
    /* To the API a negative tag means every entity. */
    if (entity < 0) {
        return fn_fail(FN_STATUS_INVALID_INPUT, "the tag %d is negative", entity);
    }
    /* The interfaces of a partitioned mesh inherit the groups of the cells on either side. */
    int parent_dimension = -1, parent = -1;
    FN_GMSH(gmshModelGetParent, dimension, entity, &parent_dimension, &parent);
    if (parent_dimension > dimension) {
        return FN_STATUS_OK;
    }

    int *types = NULL;
    size_t count = 0;
    FN_GMSH(gmshModelMeshGetElementTypes, &types, &count, dimension, entity);
    fn_status status = FN_STATUS_OK;
    for (size_t i = 0; i < count && status == FN_STATUS_OK; i++) {
        status = export_block(job, send, entity, types[i]);
    }
    gmshFree(types);
    return status;
}

fn_status export_answers(const fn_gmsh_job *job, record_writer send)
{
    geometry_point *answers = calloc((size_t)job->query_count, sizeof *answers);
    if (!answers) {
        return fn_out_of_memory();
    }
    fn_status status = answer_queries(job, answers);
    if (status == FN_STATUS_OK) {
        status = send(answers, (size_t)job->query_count * sizeof *answers);
    }
    free(answers);
    return status;
}

fn_status export_mesh(const fn_gmsh_job *job, record_writer send)
{
    FN_TRY(export_nodes(send));
    int *entities = NULL;
    size_t count = 0;
    FN_GMSH(gmshModelGetEntities, &entities, &count, -1);
    fn_status status = FN_STATUS_OK;
    for (size_t i = 0; i < count && status == FN_STATUS_OK; i += 2) {
        status = export_entity(job, send, entities[i], entities[i + 1]);
    }
    gmshFree(entities);
    return status;
}
