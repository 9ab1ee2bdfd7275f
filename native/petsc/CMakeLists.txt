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

set(package libpetsc-real-dev)
if(NOT PETSc_FOUND AND NOT "$ENV{PETSC_DIR}" STREQUAL "")
    fracnative_note("Building without PETSc: PETSC_DIR=$ENV{PETSC_DIR} and PETSC_ARCH=$ENV{PETSC_ARCH} lead to no "
        "lib/pkgconfig/PETSc.pc of version 3.15 or later, or its MPI was not found.")
    set(package "")
endif()

fracnative_shim(petsc IF PETSc_FOUND PACKAGE ${package}
    SOURCES library.c options.c matrix.c preconditioner.c convergence.c solver.c LINK ${libraries})
