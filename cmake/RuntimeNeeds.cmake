# What no shim links against, but a good run needs on Linux.
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    return()
endif()

# Debian's SuiteSparse takes whichever BLAS is installed, and the reference one is many times slower.
find_library(FRACNATIVE_FAST_BLAS NAMES openblas libopenblas.so.0 flexiblas mkl_rt blis libblis.so.4)
if(NOT FRACNATIVE_FAST_BLAS)
    fracnative_missing(libopenblas0-pthread)
endif()

# Skia draws the text of plots with the system's fonts.
file(GLOB_RECURSE fonts /usr/share/fonts/*.ttf /usr/share/fonts/*.otf)
if(NOT fonts)
    fracnative_missing(fonts-dejavu-core)
endif()
