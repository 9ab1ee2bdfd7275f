/* Solves u' = u'' on an interval through libfracnative.h, and checks the answer and the refusals. */
#include <assert.h>
#include <libfracnative.h>
#include <math.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

static int32_t sine(void *context, int64_t function, int64_t count, const double *x, int64_t uniform, double *values)
{
    assert(function == 7 && uniform == 0);
    for (int64_t i = 0; i < count; i++) {
        values[i] = sin(pi * x[i]);
    }
    return *(int32_t *)context;
}

static int32_t status_of(fracnative_job job)
{
    int32_t status = fracnative_wait(job, -1);
    assert(status == FRACNATIVE_DONE || strstr(fracnative_answer(job), "\"message\""));
    fracnative_free(job);
    return status;
}

int main(void)
{
    const char *problem = "{\"keys\": {\"gamma\": 1, \"beta\": 1, \"times\": {\"$array\": 0},"
                          " \"initial\": {\"$function\": 7, \"parameters\": [\"x\"]},"
                          " \"mesh\": {\"shape\": \"interval\", \"cells\": 4, \"degree\": 6}}}";
    double times[] = {0.1, 0.2}, middle = 0.5;
    int32_t succeed = 0, fail = 1;
    fracnative_array given = {times, 2, 0, FRACNATIVE_DOUBLE}, point = {&middle, 1, 1, FRACNATIVE_DOUBLE}, found;
    fracnative_job model = fracnative_start(0, "model", problem, &given, 1, NULL, NULL);
    assert(fracnative_wait(model, -1) == FRACNATIVE_DONE);
    assert(status_of(fracnative_start(model, "solve", NULL, NULL, 0, sine, &fail)) == FRACNATIVE_CALLBACK_FAILED);
    assert(status_of(fracnative_start(model, "solve", NULL, NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);
    assert(status_of(fracnative_start(model, "slove", NULL, NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);
    assert(status_of(fracnative_start(model, "solve", "{\"kes\": {}}", NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);
    assert(status_of(fracnative_start(0, "model", problem, NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);
    assert(status_of(fracnative_start(0, "model", "{", NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);

    /* A job keeps its target alive. */
    fracnative_job solution = fracnative_start(model, "solve", NULL, NULL, 0, sine, &succeed);
    fracnative_free(model);
    while (fracnative_wait(solution, 0.001) == FRACNATIVE_RUNNING) {
    }
    assert(strstr(fracnative_answer(solution), "\"converged\":true"));
    assert(status_of(fracnative_start(model, "solve", NULL, NULL, 0, NULL, NULL)) == FRACNATIVE_BAD_INPUT);
    assert(fracnative_answer(model) == NULL);

    fracnative_job values = fracnative_start(solution, "at", "{\"points\": {\"$array\": 0}}", &point, 1, NULL, NULL);
    assert(fracnative_wait(values, -1) == FRACNATIVE_DONE);
    assert(fracnative_answer_array(values, 1, &found) == FRACNATIVE_BAD_INPUT);
    assert(fracnative_answer_array(values, 0, &found) == FRACNATIVE_DONE && found.rows == 2 && found.columns == 1);
    for (int k = 0; k < 2; k++) {
        assert(fabs(((double *)found.data)[k] - exp(-pi * pi * times[k])) < 1e-6);
    }
    fracnative_free(values);
    fracnative_free(solution);
    return 0;
}
