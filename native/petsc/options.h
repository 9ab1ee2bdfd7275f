/* Each solver has an options database of its own, so that one solve's options do not reach the next. */
#ifndef FRACNATIVE_PETSC_OPTIONS_H
#define FRACNATIVE_PETSC_OPTIONS_H

#include "api.h"

/* The entries of a database at one moment. Looking an option up in the database itself would count as reading it. */
typedef struct option_list {
    PetscOptions copy;
    PetscInt count;
    char **names, **values; /* names have no dash */
} option_list;

typedef struct solver_options {
    PetscOptions all;  /* the user's and our defaults: those that PETSc reads */
    option_list given; /* the user's alone */
} solver_options;

int has_user_options(const char *text);

/* Takes the global options and then those in the text. */
PetscErrorCode read_options(const char *text, solver_options *options);

void free_options(solver_options *options);

/* Whether the user set the option, whose name has its dash. The prefix goes after that dash. */
int is_given(const solver_options *options, const char *prefix, const char *name);

PetscErrorCode set_option(solver_options *options, const char *prefix, const char *name, const char *value);

/* The user's value, or "". */
const char *given_value(const solver_options *options, const char *name);

/* Sets those options that are not set yet, with a prefix. The list of names and values ends with a null name. */
PetscErrorCode set_default_options(solver_options *options, const char *prefix, const char *const (*defaults)[2]);

/* Lists the options that were read, with their values, and the names of the user's that were not. Free both texts by
 * PetscFree. */
PetscErrorCode list_options(const solver_options *options, char **read, char **unread);

/* Notes which of the user's options this solver has read. */
PetscErrorCode record_options(const solver_options *options);

/* Just before PetscFinalize: gives the global database all solvers' options, so that -options_left sees them. */
PetscErrorCode publish_options(void);

#endif
