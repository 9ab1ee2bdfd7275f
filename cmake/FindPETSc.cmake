# Finds PETSc through its pkg-config file, as PkgConfig::PETSc. Where PETSC_DIR is set, no other PETSc will do.
# Also points FindMPI to the MPI that PETSc was built with: a process can hold only one.
find_package(PkgConfig QUIET)

set(petsc_module PETSc)
if(NOT "$ENV{PETSC_DIR}" STREQUAL "")
    find_file(PETSc_PC_FILE NAMES PETSc.pc petsc.pc NO_DEFAULT_PATH
        PATHS "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}" "$ENV{PETSC_DIR}" PATH_SUFFIXES lib/pkgconfig lib64/pkgconfig)
    set(petsc_module "${PETSc_PC_FILE}")
endif()

if(PKG_CONFIG_FOUND AND petsc_module)
    pkg_check_modules(PETSc QUIET IMPORTED_TARGET "${petsc_module}")
endif()

if(PETSc_FOUND)
    pkg_get_variable(petsc_compiler "${petsc_module}" ccompiler)
    if(petsc_compiler MATCHES "mpi[^/]*$" AND NOT DEFINED ENV{MPI_HOME})
        find_program(MPI_C_COMPILER "${petsc_compiler}")
    endif()

    find_file(PETSc_CONFIGURATION petscconf.h HINTS ${PETSc_INCLUDE_DIRS})
    if(PETSc_CONFIGURATION)
        file(STRINGS "${PETSc_CONFIGURATION}" PETSc_WITHOUT_MPI REGEX "define PETSC_HAVE_MPIUNI")
    endif()
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(PETSc REQUIRED_VARS PETSc_LINK_LIBRARIES PETSc_CONFIGURATION
    VERSION_VAR PETSc_VERSION)
