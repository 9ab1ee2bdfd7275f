find_package(PETSc 3.15)
set(libraries PkgConfig::PETSc)
if(PETSc_FOUND AND NOT PETSc_WITHOUT_MPI)
    # PETSc's pkg-config flags leave MPI out.
    find_package(MPI COMPONENTS C)
    list(APPEND libraries MPI::MPI_C)
    if(NOT MPI_C_FOUND)
        set(PETSc_FOUND FALSE)
    endif()
endif()

set(mpi_files "")
foreach(library IN LISTS MPI_C_LIBRARIES)
    get_filename_component(file "${library}" REALPATH)
    list(APPEND mpi_files "${file}")
endforeach()

set(package libpetsc-real-dev)
if(PETSc_FOUND AND PETSc_MPI_LIBRARY AND mpi_files AND NOT PETSc_MPI_LIBRARY IN_LIST mpi_files)
    list(GET mpi_files 0 other)
    fracnative_report(errors "Building without PETSc: it uses the MPI in ${PETSc_MPI_LIBRARY}, but ${other} was found. "
        "Set MPI_HOME to the prefix of PETSc's MPI.")
    set(PETSc_FOUND FALSE)
    set(package "")
elseif(NOT PETSc_FOUND AND NOT "$ENV{PETSC_DIR}" STREQUAL "")
    fracnative_report(errors "Building without PETSc: PETSC_DIR=$ENV{PETSC_DIR} and PETSC_ARCH=$ENV{PETSC_ARCH} lead "
        "to no lib/pkgconfig/PETSc.pc of version 3.15 or later, or its MPI was not found.")
    set(package "")
endif()

fracnative_shim(petsc IF PETSc_FOUND PACKAGE ${package} LIBRARY ${PETSc_LINK_LIBRARIES}
    SOURCES library.c options.c matrix.c elimination.c patch.c schwarz.c smoothers.c preconditioner.c convergence.c
        solver.c forest.c abort.c
    LINK ${libraries})
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    # Sums may then be reordered into vectors. It needs no OpenMP library.
    set_source_files_properties(patch.c PROPERTIES COMPILE_OPTIONS -fopenmp-simd)
endif()
