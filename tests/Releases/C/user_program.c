/* A user's program that names everything in normbound.h. It fails if a name, a value, a place or a meaning changes. */
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "normbound.h"

#define FIXED(condition) _Static_assert(condition, #condition)
#define AT(type, field, offset) (offsetof(type, field) == (offset))
#define CHECK(condition) check(condition, __LINE__, #condition)

FIXED(NB_ABI_VERSION >= 1 && NB_MESSAGE_BYTES == 512);
FIXED(NB_OK == 0 && NB_INVALID == 1 && NB_NO_ADJOINT == 2 && NB_WRONG_ADJOINT == 3 && NB_NOT_FINITE == 4);
FIXED(NB_ARITHMETIC == 5 && NB_UNSUPPORTED == 6 && NB_NO_MEMORY == 7 && NB_STOPPED == 8 && NB_INTERNAL == 9);
FIXED(NB_ROW_MAJOR == 1 && NB_COLUMN_MAJOR == 2 && NB_CSR == 3 && NB_CSC == 4 && NB_COO == 5 && NB_FUNCTIONS == 6);
FIXED(NB_FLOAT64 == 0 && NB_FLOAT32 == 1 && NB_COMPLEX128 == 2 && NB_COMPLEX64 == 3 && NB_INT32 == 0 && NB_INT64 == 1);
FIXED(NB_LANCZOS == 0 && NB_COUNTERBALANCE == 1 && NB_DEFLATED == 2 && NB_VANILLA == 3 && NB_DIXON == 4);
FIXED(NB_NONE == 0 && NB_DECLARED == 1 && NB_PROBABLE == 2 && NB_CERTAIN == 3);
FIXED(NB_BUDGET == 0 && NB_TOLERANCE == 1 && NB_PRECISION == 2 && NB_STALLED == 3 && NB_DECIDED == 4);
FIXED(NB_UNDECIDED == 0 && NB_AT_MOST == 1 && NB_ABOVE == 2);
FIXED(sizeof(enum nb_status) && sizeof(enum nb_kind) && sizeof(enum nb_type) && sizeof(enum nb_index_type));
FIXED(sizeof(enum nb_method) && sizeof(enum nb_guarantee) && sizeof(enum nb_stop) && sizeof(enum nb_verdict));

FIXED(AT(nb_matrix, size, 0) && AT(nb_matrix, kind, 8) && AT(nb_matrix, type, 12) && AT(nb_matrix, rows, 16));
FIXED(AT(nb_matrix, columns, 24) && AT(nb_matrix, values, 32) && AT(nb_matrix, entries, 40));
FIXED(AT(nb_matrix, row_indices, 48) && AT(nb_matrix, column_indices, 56) && AT(nb_matrix, index_type, 64));
FIXED(AT(nb_matrix, no_adjoint, 68) && AT(nb_matrix, product, 72) && AT(nb_matrix, context, 80));
FIXED(AT(nb_matrix, precision, 88) && AT(nb_matrix, blocks, 96));
FIXED(AT(nb_options, size, 0) && AT(nb_options, delta, 8) && AT(nb_options, tolerance, 16) && AT(nb_options, seed, 24));
FIXED(AT(nb_options, poll, 32) && AT(nb_options, poll_context, 40) && AT(nb_options, method, 48));
FIXED(AT(nb_options, products, 56) && AT(nb_options, rounds, 64) && AT(nb_options, vector, 72));
FIXED(AT(nb_result, size, 0) && AT(nb_result, lower, 8) && AT(nb_result, upper, 16) && AT(nb_result, delta, 24));
FIXED(AT(nb_result, seed, 32) && AT(nb_result, products, 40) && AT(nb_result, rounds, 48));
FIXED(AT(nb_result, guarantee, 56) && AT(nb_result, stop, 60) && AT(nb_result, converged, 64));
FIXED(AT(nb_result, verdict, 68) && AT(nb_result, largest_lower, 72) && AT(nb_result, largest_upper, 80));
FIXED(AT(nb_result, smallest_lower, 88) && AT(nb_result, smallest_upper, 96) && AT(nb_result, message, 104));

/* The matrix of most checks is diag(3, -1). */
static const double entries[] = {3, 0, 0, -1};
static const nb_matrix stored = {
    .size = sizeof stored, .kind = NB_ROW_MAJOR, .rows = 2, .columns = 2, .values = entries};
static const int64_t seed = 1;
static const nb_options seeded = {.size = sizeof seeded, .delta = 1e-9, .seed = &seed};
static nb_result result = {.size = sizeof result};
static int failures;

static void check(int holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "Line %d: %s\n  [%g, %g] %s\n", line, condition, result.lower, result.upper, result.message);
        failures++;
    }
}

static int is_tight_around(double value)
{
    return result.lower <= value && value <= result.upper && result.upper <= 1.01 * result.lower && result.converged;
}

/* After a failure, even a caller who ignores the status reads nothing false. */
static int failed_with(const char *words)
{
    return result.lower == 0 && isinf(result.upper) && result.guarantee == NB_NONE && strstr(result.message, words);
}

/* The context holds the diagonal, and then that of the adjoint. Without one, the callback fails. */
static void diagonal(void *context, int32_t adjoint, int32_t count, const void *x, void *y, int32_t *status)
{
    if (context == NULL)
        return;
    for (int i = 0; i < 2 * count; i++)
        ((double *)y)[i] += ((double *)context)[2 * adjoint + i % 2] * ((const double *)x)[i];
    *status = 0;
}

static nb_matrix functions(double *diagonals)
{
    const nb_product product = diagonal;
    return (nb_matrix){.size = sizeof(nb_matrix), .kind = NB_FUNCTIONS, .rows = 2, .columns = 2,
                       .product = product, .context = diagonals};
}

static void stop_at_second(void *context, int32_t *status)
{
    *status = ++*(int *)context == 2;
}

static void check_jobs(void)
{
    CHECK(nb_abi_version() >= NB_ABI_VERSION);
    CHECK(nb_bound(&stored, NULL, &result) == NB_OK && is_tight_around(3) && result.delta == 1e-6);
    CHECK(result.stop == NB_TOLERANCE && result.products > 0 && result.rounds > 0 && result.message[0] == 0);
    CHECK(nb_decide(&stored, 3.1, &seeded, &result) == NB_OK && result.verdict == NB_AT_MOST && result.seed == 1);
    CHECK(nb_decide(&stored, 2.9, &seeded, &result) == NB_OK && result.verdict == NB_ABOVE);
    CHECK(result.stop == NB_DECIDED);
    CHECK(nb_condition(&stored, NULL, &seeded, &result) == NB_OK && is_tight_around(3));
    CHECK(result.largest_lower <= 3 && 3 <= result.largest_upper && result.largest_upper < 3.1);
    CHECK(result.smallest_lower <= 1 && 1 <= result.smallest_upper && result.smallest_upper < 1.1);

    double vector[2];
    const nb_options certain = {.size = sizeof certain, .vector = vector};
    CHECK(nb_bound(&stored, &certain, &result) == NB_OK && result.guarantee == NB_CERTAIN && fabs(vector[0]) > 0.99);
    for (int method = NB_COUNTERBALANCE; method <= NB_DIXON; method++) {
        const nb_options options = {.size = sizeof options, .delta = 1e-9, .seed = &seed, .method = method};
        CHECK(nb_bound(&stored, &options, &result) == NB_OK && result.products == 3 && result.upper >= 3);
        CHECK(result.guarantee == NB_PROBABLE);
    }
}

static void check_kinds(void)
{
    /* One row or one column, (3, 4i). */
    const float values[] = {3, 0, 0, 4};
    const int64_t offsets[] = {0, 2}, indices[] = {0, 1}, zeros[] = {0, 0};
    nb_matrix a = {.size = sizeof a, .kind = NB_CSR, .type = NB_COMPLEX64, .rows = 1, .columns = 2, .values = values,
                   .entries = 2, .row_indices = offsets, .column_indices = indices, .index_type = NB_INT64};
    CHECK(nb_bound(&a, &seeded, &result) == NB_OK && is_tight_around(5));
    a.kind = NB_COO, a.row_indices = zeros;
    CHECK(nb_bound(&a, &seeded, &result) == NB_OK && is_tight_around(5));
    a.kind = NB_CSC, a.rows = 2, a.columns = 1, a.row_indices = indices, a.column_indices = offsets;
    CHECK(nb_bound(&a, &seeded, &result) == NB_OK && is_tight_around(5));
    a.kind = NB_COLUMN_MAJOR;
    CHECK(nb_bound(&a, &seeded, &result) == NB_OK && is_tight_around(5));

    a = functions((double[]){3, -1, 3, -1});
    a.blocks = 1, a.precision = 1e-10;
    CHECK(nb_bound(&a, &seeded, &result) == NB_OK && is_tight_around(3) && result.guarantee == NB_DECLARED);
    const nb_matrix inverse = functions((double[]){1.0 / 3, -1, 1.0 / 3, -1});
    CHECK(nb_condition(&stored, &inverse, &seeded, &result) == NB_OK && is_tight_around(3));
}

static void check_failures(void)
{
    nb_matrix a = functions((double[]){3, -1, 2, -1});
    CHECK(nb_bound(&a, &seeded, &result) == NB_WRONG_ADJOINT && failed_with("transpose"));
    CHECK(nb_bound(&a, &(nb_options){.size = sizeof(nb_options)}, &result) == NB_UNSUPPORTED && failed_with("delta"));
    a.no_adjoint = 1;
    CHECK(nb_bound(&a, &seeded, &result) == NB_NO_ADJOINT && failed_with("adjoint"));
    a = functions(NULL);
    CHECK(nb_bound(&a, &seeded, &result) == NB_STOPPED && failed_with("status"));
    a.product = NULL;
    CHECK(nb_bound(&a, &seeded, &result) == NB_INVALID && failed_with("product is NULL"));

    a = stored, a.values = (double[]){NAN, 0, 0, 1};
    CHECK(nb_bound(&a, &seeded, &result) == NB_NOT_FINITE && failed_with("NaN"));
    a.values = NULL;
    CHECK(nb_bound(&a, &seeded, &result) == NB_INVALID && failed_with("values is NULL"));
    a = stored, a.kind = 0;
    CHECK(nb_bound(&a, &seeded, &result) == NB_INVALID && failed_with("kind"));
    a = stored, a.size = 0;
    CHECK(nb_bound(&a, &seeded, &result) == NB_INVALID && failed_with("matrix.size"));
    CHECK(nb_bound(NULL, &seeded, &result) == NB_INVALID && failed_with("matrix is NULL"));
    CHECK(nb_bound(&stored, &seeded, NULL) == NB_INVALID);

    int polls = 0;
    const nb_poll poll = stop_at_second;
    const nb_options endless = {.size = sizeof endless, .delta = 0.1, .method = NB_VANILLA, .products = 2000000000,
                                .poll = poll, .poll_context = &polls};
    CHECK(nb_bound(&stored, &endless, &result) == NB_STOPPED && polls == 2);
}

/* A program with a later header has longer structs. */
static void check_later_header(void)
{
    struct {
        nb_options known;
        int64_t later[64];
    } options = {.known = seeded};
    options.known.size = sizeof options;
    CHECK(nb_bound(&stored, &options.known, &result) == NB_OK && is_tight_around(3));
    options.later[63] = 1;
    CHECK(nb_bound(&stored, &options.known, &result) == NB_UNSUPPORTED && failed_with("newer"));
}

static void check_process(void)
{
    fesetround(FE_UPWARD);
    CHECK(nb_bound(&stored, &seeded, &result) == NB_OK && is_tight_around(3) && fegetround() == FE_UPWARD);
    fesetround(FE_TONEAREST);

    int ending = 1;
    if (fork() == 0)
        _exit(nb_bound(&stored, &seeded, &result) != NB_UNSUPPORTED || !failed_with("forked"));
    wait(&ending);
    CHECK(ending == 0);
}

int main(void)
{
    check_jobs();
    check_kinds();
    check_failures();
    check_later_header();
    check_process();
    return failures != 0;
}
