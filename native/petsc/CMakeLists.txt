find_package(PETSc 3.15)
set(libraries PkgConfig::PETSc)
if(PETSc_FOUND AND NOT PETSc_WITHOUT_MPI)
    # PETSc's pkg-config flags leave MPI out.
    find_package(MPI COMPONENTS C)
    list(APPEND libraries MPI::MPI_C)
    if(NOT MPI_C_FOUND)
        set(PETSc_FOUND FALSE)
        set(lacks_mpi TRUE)
    endif()
endif()

set(mpi_files "")
foreach(library IN LISTS MPI_C_LIBRARIES)
    get_filename_component(file "${library}" REALPATH)
    list(APPEND mpi_files "${file}")
endforeach()

set(package libpetsc-real-dev)
set(reason "")
if(PETSc_FOUND AND PETSc_MPI_LIBRARY AND mpi_files AND NOT PETSc_MPI_LIBRARY IN_LIST mpi_files)
    list(GET mpi_files 0 other)
    string(CONCAT reason "it uses the MPI in ${PETSc_MPI_LIBRARY}, but ${other} was found. "
        "Set MPI_HOME to the prefix of PETSc's MPI.")
elseif(PETSc_FOUND AND NOT PETSc_DOUBLE)
    set(reason "${PETSc_CONFIGURATION} is not for double precision.")
elseif(NOT PETSc_FOUND AND NOT "${PETSC_DIR}" STREQUAL "" AND NOT CMAKE_DISABLE_FIND_PACKAGE_PETSc)
    string(CONCAT reason "PETSC_DIR=${PETSC_DIR} and PETSC_ARCH=${petsc_arch} lead to no lib/pkgconfig/PETSc.pc of "
        "version 3.15 or later, or its MPI was not found.")
endif()
if(reason)
    fracnative_report(errors "Building without PETSc: ${reason}")
    set(PETSc_FOUND FALSE)
    set(package "")
elseif(lacks_mpi)
    set(reason "its MPI was not found. Set MPI_HOME to the prefix of that.")
endif()

fracnative_shim(PETSc IF PETSc_FOUND PACKAGE ${package} LIBRARY ${PETSc_LINK_LIBRARIES} REASON "${reason}"
    VERSION "${PETSc_VERSION}, ${PETSc_VARIANT}" GIVES "iterative solves, and no mesh is shared among ranks"
    SOURCES library.c options.c matrix.c elimination.c patch.c schwarz.c smoothers.c preconditioner.c convergence.c
        solver.c forest.c abort.c
    LINK ${libraries})
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    # Sums may then be reordered into vectors. It needs no OpenMP library.
    set_source_files_properties(patch.c PROPERTIES COMPILE_OPTIONS -fopenmp-simd)
endif()
