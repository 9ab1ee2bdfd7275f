# Finds Gmsh's C API, from a package or the Gmsh SDK (Gmsh_ROOT or CMAKE_PREFIX_PATH), as Gmsh::Gmsh.
find_path(Gmsh_INCLUDE_DIR gmshc.h PATH_SUFFIXES gmsh)
find_library(Gmsh_LIBRARY NAMES gmsh gmsh.dll)

if(EXISTS "${Gmsh_INCLUDE_DIR}/gmshc.h")
    file(STRINGS "${Gmsh_INCLUDE_DIR}/gmshc.h" definition REGEX "define GMSH_API_VERSION ")
    string(REGEX MATCH "[0-9.]+" Gmsh_VERSION "${definition}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Gmsh REQUIRED_VARS Gmsh_LIBRARY Gmsh_INCLUDE_DIR)

if(Gmsh_FOUND AND NOT TARGET Gmsh::Gmsh)
    add_library(Gmsh::Gmsh UNKNOWN IMPORTED)
    set_target_properties(Gmsh::Gmsh PROPERTIES
        IMPORTED_LOCATION "${Gmsh_LIBRARY}"
        INTERFACE_INCLUDE_DIRECTORIES "${Gmsh_INCLUDE_DIR}")
endif()
