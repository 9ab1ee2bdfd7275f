# What `ctest` runs on a site's build: the program solves a problem with each library that was found. These tests need
# no network and no test framework.
set(problem "${PROJECT_BINARY_DIR}/mode.toml")
file(WRITE "${problem}" [[
gamma = 0.5
beta = 0.5
initial = "sin(pi*x)*sin(pi*y)"
times = [1]
mesh.shape = "square"
solver.accuracy = 1e-6
output.formats = []
]])

# The exact L2 norm at t = 1 is erfcx(pi sqrt(2)) / 2 = 0.06199431.
set(norm " 0\\.061994[0-9]* ")

function(site_test name expected)
    add_test(NAME ${name} COMMAND ${ARGN} --quiet --out "${PROJECT_BINARY_DIR}/tests/${name}")
    set_tests_properties(${name} PROPERTIES TIMEOUT 300 ENVIRONMENT "FRACNATIVE_NATIVE_DIR=${FRACNATIVE_SHIM_FOLDER}"
        PASS_REGULAR_EXPRESSION "${expected}" FAIL_REGULAR_EXPRESSION "error:")
endfunction()

set(solve "${program}/fracnative${CMAKE_EXECUTABLE_SUFFIX}" solve "${problem}")
set(backend "")
foreach(name petsc suitesparse)
    if(TARGET fracnative_${name})
        set(backend ${name})
        site_test(solve_on_${name} "${norm}.*on ${name}" ${solve} --backend ${name})
    endif()
endforeach()

# In the unit disk the initial value 1 has no closed form, so this asks only for the estimate.
if(TARGET fracnative_gmsh AND backend)
    site_test(mesh_by_gmsh "Accuracy 1e-03 reached" ${solve} --backend ${backend}
        --set mesh.shape=disk --set initial=1 --set solver.accuracy=1e-3)
endif()

if(TARGET fracnative_petsc AND TARGET fracnative_mpi AND MPIEXEC_EXECUTABLE)
    site_test(solve_on_two_ranks "2 MPI process.*${norm}"
        "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 2 ${MPIEXEC_PREFLAGS} ${solve} --backend petsc
        --set solver.petsc=-ksp_view)
    # Open MPI refuses root, as in a container, and more ranks than cores.
    set_property(TEST solve_on_two_ranks APPEND PROPERTY ENVIRONMENT
        OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
        PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
        OMPI_MCA_btl=^tcp OMPI_MCA_oob_tcp_if_include=lo HYDRA_IFACE=lo)
endif()
