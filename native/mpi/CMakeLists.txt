# PETSc first, since it decides which MPI to take.
find_package(PETSc QUIET)
find_package(MPI COMPONENTS C)
fracnative_shim(MPI IF MPI_C_FOUND PACKAGE mpi-default-dev LIBRARY ${MPI_C_LIBRARIES}
    VERSION "standard ${MPI_C_VERSION}" GIVES "runs on several ranks"
    SOURCES world.c LINK MPI::MPI_C)
