find_package(SuiteSparse)
fracnative_shim(suitesparse IF SuiteSparse_FOUND PACKAGE libsuitesparse-dev LIBRARY ${SuiteSparse_CHOLMOD}
    SOURCES library.c cholesky.c dense.c dissection.c substitution.c lu.c LINK SuiteSparse::Solvers)
