/* The MPI and PETSc shims, on any number of ranks. */
#include "fracnative_mpi.h"
#include "fracnative_petsc.h"
#include "line.h"

#include <sanitizer/lsan_interface.h>
#include <string.h>

static void communicate(int32_t rank, int32_t ranks)
{
    double sum = 1, largest = rank;
    SUCCEEDS(fn_mpi_sum(&sum, 1));
    SUCCEEDS(fn_mpi_max(&largest, 1));
    REQUIRE(sum == ranks && largest == ranks - 1);

    double sent[ranks], received[ranks];
    int32_t counts[ranks];
    for (int other = 0; other < ranks; other++) {
        sent[other] = 10 * rank + other;
        counts[other] = 1;
    }
    SUCCEEDS(fn_mpi_exchange(sent, counts, received, counts));
    for (int other = 0; other < ranks; other++) {
        REQUIRE(received[other] == 10 * other + rank);
    }
}

static void poll_and_notify(int32_t rank, int32_t ranks)
{
    double own = rank, largest = -1;
    SUCCEEDS(fn_mpi_poll_begin(&own, 1));
    for (int32_t complete = 0; !complete;) {
        SUCCEEDS(fn_mpi_poll_test(&largest, 1, &complete));
    }
    REQUIRE(largest == ranks - 1);

    SUCCEEDS(fn_mpi_notify_higher());
    for (int32_t notified = 0; rank > 0 && !notified;) {
        SUCCEEDS(fn_mpi_is_notified(&notified));
    }
}

static void share_with_next(int32_t rank, int32_t ranks)
{
    const int32_t leaf = 1, owner = (rank + 1) % ranks, root = 0;
    double values[2] = {rank, rank};
    fn_petsc_forest *forest;
    SUCCEEDS(fn_petsc_forest_create(2, ranks > 1, &leaf, &owner, &root, &forest));
    SUCCEEDS(fn_petsc_forest_broadcast(forest, values));
    REQUIRE(values[0] == rank && values[1] == owner);
    fn_petsc_forest_free(forest);
}

static fn_status solve(const line *problem, int32_t ranks, fn_weights weights, const char *options,
                       const fn_petsc_stars *stars)
{
    const fn_petsc_layout layout = {ranks, problem->first_row, problem->ghosts, problem->all_rows, stars};
    const fn_petsc_system system = {weights, weights.mass_imaginary != 0, 0,
                                    stars ? FN_PRECONDITIONER_SCHWARZ : FN_PRECONDITIONER_MULTIGRID};
    fn_petsc_solver *solver;
    fn_status status = fn_petsc_prepare(&problem->pencil, &layout, &system, options, &solver);
    if (status == FN_STATUS_OK) {
        double *vector = make_load(problem, weights, 1 + system.is_complex);
        int32_t iterations;
        status = fn_petsc_solve(solver, vector, 1e-9, &iterations);
        REQUIRE(status != FN_STATUS_OK || distance(problem, vector, 1 + system.is_complex) < 1e-6);
        fn_petsc_summary summary;
        SUCCEEDS(fn_petsc_summarise(solver, &summary));
        REQUIRE(!stars == !strstr(summary.name, "schwarz") && !summary.unread_options[0]);
        free(vector);
        fn_petsc_free(solver);
    }
    return status;
}

/* Two patches on each rank, which overlap each other and the next rank, and a constant as the rank's one hat. */
static void solve_by_schwarz(const line *problem, int32_t rank, int32_t ranks, fn_weights weights)
{
    const int32_t own = problem->pencil.rows, count = own + (rank + 1 < ranks ? 2 : 0), half = own / 2;
    const int32_t starts[] = {0, half + 2, count + 2};
    int64_t rows[count], hat_columns[own];
    int32_t members[count + 2];
    double hat_values[own];
    for (int32_t i = 0; i < count + 2; i++) {
        members[i] = i < starts[1] ? i : i - 2;
        rows[members[i]] = problem->first_row + members[i];
    }
    for (int32_t i = 0; i < own; i++) {
        hat_columns[i] = rank;
        hat_values[i] = 1;
    }
    const fn_petsc_stars stars = {count, rows, 2, starts, members, 1, 1, hat_columns, hat_values};
    SUCCEEDS(solve(problem, ranks, weights, "", &stars));
}

int main(void)
{
    fn_library library;
    fn_mpi_describe(&library);
    fn_petsc_describe(&library);
    REQUIRE(strstr(library.path, "petsc"));
    fn_library own_mpi, linked_mpi;
    fn_petsc_describe_own_mpi(&own_mpi);
    fn_petsc_describe_linked_mpi(&linked_mpi);
    REQUIRE(strstr(own_mpi.path, "mpi") && strcmp(own_mpi.path, linked_mpi.path) == 0);

    /* What the libraries keep from their start is not ours to free. */
    int32_t rank, ranks;
    __lsan_disable();
    SUCCEEDS(fn_mpi_start(&rank, &ranks));
    SUCCEEDS(fn_petsc_start(1));
    __lsan_enable();
    communicate(rank, ranks);
    poll_and_notify(rank, ranks);
    share_with_next(rank, ranks);

    const fn_weights real = {1, 0.001, 0}, shifted = {1, -0.001, 0.001};
    line problem = make_line(rank, ranks);
    SUCCEEDS(solve(&problem, ranks, real, "", NULL));
    SUCCEEDS(solve(&problem, ranks, shifted, "", NULL));
    SUCCEEDS(solve(&problem, ranks, real, "-pc_type gamg", NULL));
    solve_by_schwarz(&problem, rank, ranks, real);
    solve_by_schwarz(&problem, rank, ranks, shifted);
    REQUIRE(solve(&problem, ranks, shifted, "-pc_type none -ksp_max_it 1", NULL) != FN_STATUS_OK);

    /* Now, and not at exit, when MPI has unloaded the plug-ins that hold its memory. */
    __lsan_do_leak_check();

    /* After the check, since PETSc itself loses a string when it refuses an option. */
    REQUIRE(solve(&problem, ranks, real, "-pc_type nonsense", NULL) == FN_STATUS_INVALID_INPUT);
    REQUIRE(strstr(fn_petsc_message(), "nonsense"));
    free_line(&problem);
    fn_petsc_finish();
    fn_mpi_finish();
    return EXIT_SUCCESS;
}
