#include "options.h"

#include <stdlib.h>
#include <string.h>

/* The options that any solver was given, each marked as used once any solver has read it. */
static PetscOptions ledger;

/* Options that no solver reads: ours at the start, and those that PetscFinalize looks for. */
static const char *const of_start[] = {"no_signal_handler", "skip_petscrc", NULL};
static const char *const of_finish[] = {"log_view", "options_left", "options_view", "citations", NULL};

static int same_name(const char *name, const char *other)
{
    PetscBool same = PETSC_FALSE;
    (void)PetscStrcasecmp(name, other, &same);
    return same;
}

static int is_among(const char *name, const char *const *list)
{
    while (*list && !same_name(name, *list)) {
        list++;
    }
    return *list != NULL;
}

/* A log that cannot be written should fail now, not when the run is over. */
static PetscErrorCode try_log_viewer(PetscOptions options)
{
    PetscViewer viewer = NULL;
#if PETSC_VERSION_LT(3, 22, 0)
    PetscCall(PetscOptionsGetViewer(PETSC_COMM_SELF, options, NULL, "-log_view", &viewer, NULL, NULL));
#else
    PetscCall(PetscOptionsCreateViewer(PETSC_COMM_SELF, options, NULL, "-log_view", &viewer, NULL, NULL));
#endif
#if PETSC_VERSION_MAJOR == 3 && PETSC_VERSION_MINOR == 21
    return PetscOptionsRestoreViewer(&viewer);
#else
    return PetscViewerDestroy(&viewer);
#endif
}

/* The log covers the process, and PetscFinalize looks for this option in the global database. */
static PetscErrorCode forward_log_view(PetscOptions options)
{
    char viewer[PETSC_MAX_PATH_LEN] = "";
    PetscBool wanted, logging;
    PetscCall(PetscOptionsGetString(options, NULL, "-log_view", viewer, sizeof viewer, &wanted));
    PetscCall(PetscOptionsHasName(NULL, NULL, "-log_view", &logging));
    if (wanted && !logging) {
        PetscCall(try_log_viewer(options));
        PetscCall(PetscLogDefaultBegin());
        PetscCall(PetscOptionsSetValue(NULL, "-log_view", viewer[0] ? viewer : NULL));
    }
    return 0;
}

int has_user_options(const char *text)
{
    const char *environment = getenv("PETSC_OPTIONS");
    return text[0] || (environment && environment[0]);
}

static PetscErrorCode copy_database(PetscOptions source, PetscOptions *copy)
{
    char *text;
    PetscCall(PetscOptionsCreate(copy));
    PetscCall(PetscOptionsGetAll(source, &text));
    PetscErrorCode error = PetscOptionsInsertString(*copy, text);
    PetscCall(PetscFree(text));
    return error;
}

/* PETSc lists only the unused options of a database, which in a fresh copy are all. */
static PetscErrorCode make_list(PetscOptions source, option_list *list)
{
    *list = (option_list){0};
    PetscCall(copy_database(source, &list->copy));
    return PetscOptionsLeftGet(list->copy, &list->count, &list->names, &list->values);
}

static void free_list(option_list *list)
{
    if (list->copy) {
        (void)PetscOptionsLeftRestore(list->copy, &list->count, &list->names, &list->values);
        (void)PetscOptionsDestroy(&list->copy);
    }
}

static PetscInt place_in(const option_list *list, const char *dashed)
{
    PetscInt i = list->count - 1;
    while (i >= 0 && !same_name(list->names[i], dashed + 1)) {
        i--;
    }
    return i;
}

PetscErrorCode read_options(const char *text, solver_options *options)
{
    PetscCall(copy_database(NULL, &options->all));
    PetscCall(PetscOptionsInsertString(options->all, text));
    PetscCall(make_list(options->all, &options->given));

    /* Our matrices have a fixed type. One that a preconditioner makes inside must not read the option in their name. */
    PetscCall(PetscOptionsClearValue(options->all, "-mat_type"));
    return forward_log_view(options->all);
}

void free_options(solver_options *options)
{
    free_list(&options->given);
    (void)PetscOptionsDestroy(&options->all);
}

typedef struct {
    char text[PETSC_MAX_OPTION_NAME + 2];
} option_name;

static option_name prefixed(const char *prefix, const char *name)
{
    option_name full;
    snprintf(full.text, sizeof full.text, "-%s%s", prefix, name + (name[0] == '-'));
    return full;
}

int is_given(const solver_options *options, const char *prefix, const char *name)
{
    return place_in(&options->given, prefixed(prefix, name).text) >= 0;
}

PetscErrorCode set_option(solver_options *options, const char *prefix, const char *name, const char *value)
{
    return PetscOptionsSetValue(options->all, prefixed(prefix, name).text, value);
}

const char *given_value(const solver_options *options, const char *name)
{
    PetscInt i = place_in(&options->given, name);
    return i >= 0 && options->given.values[i] ? options->given.values[i] : "";
}

PetscErrorCode set_default_options(solver_options *options, const char *prefix, const char *const (*defaults)[2])
{
    option_list known;
    PetscErrorCode error = make_list(options->all, &known);
    for (; !error && (*defaults)[0]; defaults++) {
        if (place_in(&known, prefixed(prefix, (*defaults)[0]).text) < 0) {
            error = set_option(options, prefix, (*defaults)[0], (*defaults)[1]);
        }
    }
    free_list(&known);
    return error;
}

/* PetscInitialize reads some of the global options. */
static PetscBool was_read(PetscOptions options, const char *name)
{
    PetscBool here = PETSC_FALSE, globally = PETSC_FALSE;
    (void)PetscOptionsUsed(options, name, &here);
    (void)PetscOptionsUsed(NULL, name, &globally);
    return here || globally || is_among(name, of_start) || is_among(name, of_finish);
}

/* The options of the list that were read, with their values, or the names of the others. */
static PetscErrorCode join(PetscOptions options, const option_list *list, PetscBool read, char **text)
{
    size_t size = 1, used = 0;
    for (PetscInt i = 0; i < list->count; i++) {
        size += strlen(list->names[i]) + (list->values[i] ? strlen(list->values[i]) : 0) + 3;
    }
    PetscCall(PetscCalloc1(size, text));
    for (PetscInt i = 0; i < list->count; i++) {
        const char *name = list->names[i], *value = read && list->values[i] ? list->values[i] : "";
        if (was_read(options, name) == read && !is_among(name, of_start)) {
            used += snprintf(*text + used, size - used, "%s-%s%s%s", used ? " " : "", name, value[0] ? " " : "", value);
        }
    }
    return 0;
}

PetscErrorCode list_options(const solver_options *options, char **read, char **unread)
{
    option_list all;
    PetscErrorCode error = make_list(options->all, &all);
    error = error ? error : join(options->all, &all, PETSC_TRUE, read);
    free_list(&all);
    PetscCall(error);
    return join(options->all, &options->given, PETSC_FALSE, unread);
}

/* Copies the listed options of the source, and the marks of those that were read. */
static PetscErrorCode transfer(PetscOptions source, const option_list *list, PetscOptions target)
{
    for (PetscInt i = 0; i < list->count; i++) {
        option_name dashed = prefixed("", list->names[i]);
        PetscBool read = was_read(source, list->names[i]) || was_read(target, list->names[i]), found;
        PetscCall(PetscOptionsSetValue(target, dashed.text, list->values[i]));
        if (read) {
            PetscCall(PetscOptionsHasName(target, NULL, dashed.text, &found));
        }
    }
    return 0;
}

PetscErrorCode record_options(const solver_options *options)
{
    if (!ledger) {
        PetscCall(PetscOptionsCreate(&ledger));
    }
    return transfer(options->all, &options->given, ledger);
}

PetscErrorCode publish_options(void)
{
    if (!ledger) {
        return 0;
    }
    option_list all;
    PetscErrorCode error = make_list(ledger, &all);
    error = error ? error : transfer(ledger, &all, NULL);
    free_list(&all);
    PetscCall(PetscOptionsDestroy(&ledger));
    return error;
}
