/* The norm and the condition number of a stored matrix, and the norm of an operator that is known by its products. */
#include <stdio.h>

#include "normbound.h"

/* The differences of neighbours, y[i] = x[i + 1] - x[i]. The context is the length of x. */
static void differences(void *context, int32_t adjoint, int32_t count, const void *input, void *output, int32_t *status)
{
    const int64_t length = *(const int64_t *)context;
    const double *x = input;
    double *y = output;
    (void)count; /* It is 1, since the matrix does not ask for blocks. */

    for (int64_t i = 0; i + 1 < length; i++) {
        if (adjoint) {
            y[i] -= x[i];
            y[i + 1] += x[i];
        } else {
            y[i] = x[i + 1] - x[i];
        }
    }
    *status = 0;
}

static int report(const char *name, int32_t status, const nb_result *result)
{
    if (status != NB_OK) {
        fprintf(stderr, "%s: %s\n", name, result->message);
        return 1;
    }
    printf("%s is from %.2f to %.2f\n", name, result->lower, result->upper);
    return 0;
}

int main(void)
{
    const int64_t seed = 1;
    const nb_options options = {.size = sizeof options, .delta = 1e-9, .tolerance = 0.001, .seed = &seed};
    nb_result result = {.size = sizeof result};

    const double entries[] = {3, 0, 4, 5};
    const nb_matrix stored = {.size = sizeof stored, .kind = NB_ROW_MAJOR, .rows = 2, .columns = 2, .values = entries};
    int failures = report("The matrix's norm", nb_bound(&stored, &options, &result), &result);
    failures += report("Its condition number", nb_condition(&stored, NULL, &options, &result), &result);

    int64_t length = 100;
    const nb_matrix functions = {.size = sizeof functions, .kind = NB_FUNCTIONS, .rows = length - 1, .columns = length,
                                 .product = differences, .context = &length};
    failures += report("The operator's norm", nb_bound(&functions, &options, &result), &result);
    return failures;
}
