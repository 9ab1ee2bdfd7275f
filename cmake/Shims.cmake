# How a folder of native/ declares its shim:
#
#   find_package(Gmsh)
#   fracnative_shim(Gmsh IF Gmsh_FOUND PACKAGE libgmsh-dev LIBRARY ${Gmsh_LIBRARY} VERSION ${Gmsh_VERSION}
#       GIVES "meshes of shapes" SOURCES session.c LINK Gmsh::Gmsh)
#
# That builds lib/libfracnative_gmsh.so, which exports what native/gmsh/fracnative_gmsh.h declares. Without the
# library, its Debian package goes into missing.txt, which the build script reads, and the summary says why: REASON, by
# default that it was not found. If CMAKE_REQUIRE_FIND_PACKAGE_Gmsh is set, configuring stops instead.

set(FRACNATIVE_SHIM_FOLDER "${PROJECT_BINARY_DIR}/lib")
file(WRITE "${PROJECT_BINARY_DIR}/missing.txt" "")
file(WRITE "${PROJECT_BINARY_DIR}/errors.txt" "")
file(WRITE "${PROJECT_BINARY_DIR}/warnings.txt" "")

# Every shim gets a copy of this code, and these flags.
add_library(shim_common OBJECT native/common/support.c native/common/threading.c)
set_target_properties(shim_common PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(shim_common PUBLIC native/common)
if(MSVC)
    target_compile_definitions(shim_common PUBLIC _CRT_SECURE_NO_WARNINGS)
else()
    target_compile_options(shim_common PUBLIC -Wall -Wextra $<$<BOOL:${FRACNATIVE_STRICT}>:-Werror>)
endif()

# Shown after every build. KIND is warnings, or errors if the stack that the user asked for cannot be used.
function(fracnative_report kind)
    message(STATUS ${ARGN})
    file(APPEND "${PROJECT_BINARY_DIR}/${kind}.txt" ${ARGN} "\n")
endfunction()

function(fracnative_missing package)
    file(APPEND "${PROJECT_BINARY_DIR}/missing.txt" "${package}\n")
endfunction()

function(fracnative_summarise title text)
    string(SUBSTRING "${title}             " 0 13 padded)
    string(REPLACE ";" "," text "${text}")
    set_property(GLOBAL APPEND PROPERTY FRACNATIVE_SUMMARY "${padded}${text}")
endfunction()

function(fracnative_shim title)
    cmake_parse_arguments(PARSE_ARGV 1 shim "" "IF;PACKAGE;VERSION;GIVES;REASON" "LIBRARY;SOURCES;LINK")
    string(TOLOWER ${title} name)
    string(TOUPPER ${title} capitals)
    set(target fracnative_${name})
    if(NOT ${shim_IF})
        if(CMAKE_DISABLE_FIND_PACKAGE_${title})
            set(shim_REASON "CMAKE_DISABLE_FIND_PACKAGE_${title} is set.")
        elseif(NOT shim_REASON)
            set(shim_REASON "not found (${shim_PACKAGE} on Debian and Ubuntu).")
        endif()

        # CMake's own check covers only a library that is not found, and only from version 3.22.
        if(CMAKE_REQUIRE_FIND_PACKAGE_${title} OR CMAKE_REQUIRE_FIND_PACKAGE_${capitals})
            message(FATAL_ERROR "${title} is required, but cannot be used: ${shim_REASON}")
        endif()
        fracnative_summarise(${title} "left out: ${shim_REASON} So no ${shim_GIVES}.")
        fracnative_missing("${shim_PACKAGE}")
        file(REMOVE "${FRACNATIVE_SHIM_FOLDER}/${CMAKE_SHARED_LIBRARY_PREFIX}${target}${CMAKE_SHARED_LIBRARY_SUFFIX}")
        return()
    endif()

    list(GET shim_LIBRARY 0 library)
    fracnative_summarise(${title} "found: ${library} (${shim_VERSION})")
    set_property(GLOBAL APPEND PROPERTY FRACNATIVE_LIBRARIES ${shim_LIBRARY})
    string(FIND "${library}" "${FRACNATIVE_ENVIRONMENT}/" position)
    if(FRACNATIVE_ENVIRONMENT AND NOT position EQUAL 0)
        fracnative_report(warnings "${library} is from outside the active environment, ${FRACNATIVE_ENVIRONMENT}. "
            "For one stack, install ${name} there, or deactivate it.")
    endif()

    add_library(${target} SHARED ${shim_SOURCES})
    target_link_libraries(${target} PRIVATE shim_common ${shim_LINK} ${CMAKE_DL_LIBS} $<$<BOOL:${UNIX}>:m>)
    # The generator expression keeps multi-configuration generators from adding a subfolder.
    set_target_properties(${target} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY "$<1:${FRACNATIVE_SHIM_FOLDER}>"
        RUNTIME_OUTPUT_DIRECTORY "$<1:${FRACNATIVE_SHIM_FOLDER}>")
    if(WIN32)
        # MinGW would put "lib" before the name.
        set_target_properties(${target} PROPERTIES PREFIX "")
    endif()
    if(MINGW)
        target_link_options(${target} PRIVATE -static-libgcc)
    endif()
    if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        target_link_options(${target} PRIVATE LINKER:--no-undefined)
        add_custom_command(TARGET ${target} POST_BUILD VERBATIM COMMAND "${CMAKE_COMMAND}"
            "-DFILE=$<TARGET_FILE:${target}>" -P "${PROJECT_SOURCE_DIR}/cmake/DropRelativePaths.cmake")
    endif()
    install(TARGETS ${target} LIBRARY DESTINATION lib/fracnative RUNTIME DESTINATION lib/fracnative)
endfunction()
