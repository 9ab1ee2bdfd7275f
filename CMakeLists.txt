# The C shims between FracNative and the native libraries. Each is built only if its library is found.
cmake_minimum_required(VERSION 3.18)
project(FracNativeShims LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
# The shims are copied straight from the build tree, where CMake would otherwise pad their search path with empty
# entries, which mean the working folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
option(FRACNATIVE_STRICT "Treat compiler warnings as errors" OFF)
option(FRACNATIVE_TESTS "Build the C tests, which need every library and the sanitize preset's flags" OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(Environment)
include(Shims)
include(RuntimeNeeds)

file(GLOB shim_lists CONFIGURE_DEPENDS native/*/CMakeLists.txt)
foreach(shim_list IN LISTS shim_lists)
    get_filename_component(shim_folder "${shim_list}" DIRECTORY)
    add_subdirectory("${shim_folder}")
endforeach()
include(Preload)

# An installed program carries these sources without src/, to rebuild its shims.
if(EXISTS "${PROJECT_SOURCE_DIR}/src" AND NOT CMAKE_CROSSCOMPILING)
    include(Program)
endif()

enable_testing()
if(FRACNATIVE_TESTS)
    add_subdirectory(tests/Native)
elseif(program)
    include(SiteTests)
endif()
include(Summary)
