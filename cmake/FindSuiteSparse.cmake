# Finds CHOLMOD and UMFPACK of SuiteSparse 5 or later as SuiteSparse::Solvers. Version 5 has no CMake package, so this
# looks for the files: under SuiteSparse_ROOT and CMAKE_PREFIX_PATH, then where pkg-config says, then in the system.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(PC_CHOLMOD QUIET CHOLMOD)
endif()

find_path(SuiteSparse_INCLUDE_DIR cholmod.h HINTS ${PC_CHOLMOD_INCLUDE_DIRS} PATH_SUFFIXES suitesparse)
find_library(SuiteSparse_CHOLMOD cholmod HINTS ${PC_CHOLMOD_LIBRARY_DIRS})
find_library(SuiteSparse_UMFPACK umfpack HINTS ${PC_CHOLMOD_LIBRARY_DIRS})

if(EXISTS "${SuiteSparse_INCLUDE_DIR}/SuiteSparse_config.h")
    file(STRINGS "${SuiteSparse_INCLUDE_DIR}/SuiteSparse_config.h" definitions
        REGEX "^#define SUITESPARSE_(MAIN|SUB|SUBSUB)_VERSION ")
    string(REGEX MATCHALL "[0-9]+" numbers "${definitions}")
    list(JOIN numbers "." SuiteSparse_VERSION)
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(SuiteSparse
    REQUIRED_VARS SuiteSparse_CHOLMOD SuiteSparse_UMFPACK SuiteSparse_INCLUDE_DIR)

if(SuiteSparse_FOUND AND NOT TARGET SuiteSparse::Solvers)
    add_library(SuiteSparse::Solvers INTERFACE IMPORTED)
    target_include_directories(SuiteSparse::Solvers INTERFACE "${SuiteSparse_INCLUDE_DIR}")
    target_link_libraries(SuiteSparse::Solvers INTERFACE "${SuiteSparse_UMFPACK}" "${SuiteSparse_CHOLMOD}")
endif()
