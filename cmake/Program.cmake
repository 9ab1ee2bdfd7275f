# Installs the program beside the shims in lib/fracnative, and a way to start it in bin.
set(FRACNATIVE_PROGRAM "" CACHE PATH "The published program, where something other than this build publishes it")
set(FRACNATIVE_PACKAGES "$ENV{FRACNATIVE_PACKAGES}" CACHE PATH
    "A folder from ./build.sh fetch, as the only source of NuGet packages")

set(program "${FRACNATIVE_PROGRAM}")
if(NOT program)
    find_program(DOTNET dotnet HINTS ENV DOTNET_ROOT REQUIRED)
    set(program "${PROJECT_BINARY_DIR}/program")
    if(FRACNATIVE_PACKAGES AND NOT IS_DIRECTORY "${FRACNATIVE_PACKAGES}")
        message(FATAL_ERROR "FRACNATIVE_PACKAGES=${FRACNATIVE_PACKAGES} is no folder. Make one with ./build.sh fetch.")
    endif()
    add_custom_target(program ALL VERBATIM COMMAND "${CMAKE_COMMAND}" -E env "FRACNATIVE_PACKAGES=${FRACNATIVE_PACKAGES}"
        "${DOTNET}" msbuild "${PROJECT_SOURCE_DIR}/packaging/Program.proj" -v:quiet "-p:Folder=${program}")
endif()

# The shims come from this build's own targets.
install(DIRECTORY "${program}/" DESTINATION lib/fracnative USE_SOURCE_PERMISSIONS
    REGEX "/(lib)?fracnative_[a-z]+\\.(so|dylib|dll|txt)$" EXCLUDE)

if(WIN32)
    file(WRITE "${PROJECT_BINARY_DIR}/fracnative.cmd" "@\"%~dp0..\\lib\\fracnative\\fracnative.exe\" %*\n")
    install(PROGRAMS "${PROJECT_BINARY_DIR}/fracnative.cmd" DESTINATION bin)
else()
    install(CODE [[
        set(bin "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin")
        file(MAKE_DIRECTORY "${bin}")
        file(CREATE_LINK ../lib/fracnative/fracnative "${bin}/fracnative" SYMBOLIC)
    ]])
endif()
