find_package(Gmsh)
find_package(Threads)
fracnative_shim(Gmsh IF Gmsh_FOUND PACKAGE libgmsh-dev LIBRARY ${Gmsh_LIBRARY} VERSION "API ${Gmsh_VERSION}"
    GIVES "meshes from .geo scripts, CAD files or curved shapes"
    SOURCES session.c export.c geometry.c grading.c isolation.c confinement.c LINK Gmsh::Gmsh Threads::Threads)
