find_package(SuiteSparse)
fracnative_shim(SuiteSparse IF SuiteSparse_FOUND PACKAGE libsuitesparse-dev LIBRARY ${SuiteSparse_CHOLMOD}
    VERSION "${SuiteSparse_VERSION}" GIVES "direct solves, which are the default"
    SOURCES library.c cholesky.c dense.c dissection.c substitution.c lu.c LINK SuiteSparse::Solvers)
