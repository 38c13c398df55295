/*
 * NormBound: an upper bound on a matrix's spectral norm that is too low with probability at most delta.
 *
 *     nb_matrix a = {.size = sizeof a, .kind = NB_ROW_MAJOR, .rows = 2, .columns = 3, .values = entries};
 *     nb_result norm = {.size = sizeof norm};
 *     if (nb_bound(&a, NULL, &norm) != NB_OK)
 *         fprintf(stderr, "%s\n", norm.message);
 *
 * Start each struct as zeros, and set its size. Later versions add fields only at the end, so a compiled program keeps
 * working. The library keeps no pointer after a call, and gives out nothing that must be freed.
 *
 * Threads may call at once, and a callback may call too. Callbacks run on the calling thread, and must return: no
 * exception and no longjmp may leave them. After the first call, a forked child cannot use the library, and the library
 * cannot be unloaded. It needs Linux on x86-64 with AVX2.
 */
#ifndef NORMBOUND_H
#define NORMBOUND_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Rises when the interface gains something. A library serves every header up to its own nb_abi_version(). */
#define NB_ABI_VERSION 1

#define NB_MESSAGE_BYTES 512

/* What a call returns. */
enum nb_status {
    NB_OK = 0,
    NB_INVALID = 1,       /* an argument is wrong */
    NB_NO_ADJOINT = 2,    /* the method needs products with the adjoint */
    NB_WRONG_ADJOINT = 3, /* the two products belong to different matrices */
    NB_NOT_FINITE = 4,    /* an entry or a product is NaN or infinite */
    NB_ARITHMETIC = 5,    /* the norm is beyond the range of double, or a callback changed the floating-point mode */
    NB_UNSUPPORTED = 6,   /* the library cannot do this, for example delta = 0 on functions */
    NB_NO_MEMORY = 7,
    NB_STOPPED = 8,       /* a callback did not set its status to 0 */
    NB_INTERNAL = 9       /* a fault in the library */
};

enum nb_kind {
    NB_ROW_MAJOR = 1,
    NB_COLUMN_MAJOR = 2,
    NB_CSR = 3,
    NB_CSC = 4,
    NB_COO = 5, /* a list of entries in any order, which is copied; the other kinds are read in place */
    NB_FUNCTIONS = 6
};

/* A complex number is its real part and then its imaginary part. */
enum nb_type { NB_FLOAT64 = 0, NB_FLOAT32 = 1, NB_COMPLEX128 = 2, NB_COMPLEX64 = 3 };

enum nb_index_type { NB_INT32 = 0, NB_INT64 = 1 };

enum nb_method { NB_LANCZOS = 0, NB_COUNTERBALANCE = 1, NB_DEFLATED = 2, NB_VANILLA = 3, NB_DIXON = 4 };

/* What the upper bound rests on. */
enum nb_guarantee {
    NB_NONE = 0,     /* no proof: do not rely on it */
    NB_DECLARED = 1, /* as NB_PROBABLE, if your functions are as precise as they were declared or measured to be */
    NB_PROBABLE = 2, /* too low with probability at most delta, rounding included */
    NB_CERTAIN = 3
};

enum nb_stop { NB_BUDGET = 0, NB_TOLERANCE = 1, NB_PRECISION = 2, NB_STALLED = 3, NB_DECIDED = 4 };

enum nb_verdict { NB_UNDECIDED = 0, NB_AT_MOST = 1, NB_ABOVE = 2 };

/*
 * Sets y to Ax, or to the product with the adjoint (the conjugate transpose) if adjoint is 1. x and y each hold count
 * vectors of the matrix's type, one after another, and y starts as zeros. *status starts as 1: set it to 0 last.
 */
typedef void (*nb_product)(void *context, int32_t adjoint, int32_t count, const void *x, void *y, int32_t *status);

/* Is called between passes over the matrix, at most 20 times a second. *status starts as 1: set it to 0 to go on. */
typedef void (*nb_poll)(void *context, int32_t *status);

/* A matrix. Its arrays must not change during a call. */
typedef struct nb_matrix {
    size_t size;
    int32_t kind; /* an nb_kind */
    int32_t type; /* an nb_type */
    int64_t rows;
    int64_t columns;

    /* Dense: rows * columns values. Sparse: entries of them, of which those in the same place add up. */
    const void *values;

    /* Sparse. Indices count from 0. NB_CSR has rows + 1 offsets as row_indices, and NB_CSC the same for columns. */
    int64_t entries;
    const void *row_indices;
    const void *column_indices;
    int32_t index_type; /* an nb_index_type */

    /* NB_FUNCTIONS. The adjoint and the precision are checked as the bound is computed. */
    int32_t no_adjoint; /* 1 if product cannot apply the adjoint, which leaves only NB_VANILLA */
    nb_product product;
    void *context;
    double precision; /* the error of a product, relative to |A| |x|; 0 to have it measured */
    int64_t blocks;   /* 1 if product takes several vectors faster than one at a time; otherwise count is always 1 */
} nb_matrix;

/* Settings. NULL stands for delta = 1e-6 and zeros in the rest. */
typedef struct nb_options {
    size_t size;
    double delta;        /* from 1e-12 and below 1; 0 asks for a certain bound, from stored entries */
    double tolerance;    /* stop at upper <= (1 + tolerance) * lower; 0 for 0.01 */
    const int64_t *seed; /* from 0 to 2^53 - 1; NULL for a fresh one */
    nb_poll poll;        /* lets you stop a long call; may be NULL */
    void *poll_context;

    /* Not for nb_condition. */
    int64_t method;   /* an nb_method */
    int64_t products; /* the most products; 0 for 10,000 with NB_LANCZOS, and 3 with the others */
    int64_t rounds;   /* the most rounds, each a product with A and one with its adjoint; 0 for no limit */
    double *vector;   /* NULL, or room for a unit x with |Ax| >= lower: columns doubles, or twice that if complex */
} nb_options;

/* An interval. After a failure it is from 0 to infinity, with NB_NONE, and the message gives the cause. */
typedef struct nb_result {
    size_t size;
    double lower;
    double upper; /* infinite if nb_condition finds no bound */
    double delta;
    int64_t seed;     /* repeats this result */
    int64_t products; /* for nb_condition, the solves */
    int64_t rounds;
    int32_t guarantee; /* an nb_guarantee */
    int32_t stop;      /* an nb_stop */
    int32_t converged; /* 1 if the tolerance was met */
    int32_t verdict;   /* from nb_decide, an nb_verdict */

    /* From nb_condition, the intervals of the largest and the smallest singular value. */
    double largest_lower;
    double largest_upper;
    double smallest_lower;
    double smallest_upper;

    char message[NB_MESSAGE_BYTES]; /* UTF-8, and empty after a success */
} nb_result;

int32_t nb_abi_version(void);

/* An interval around the spectral norm. */
int32_t nb_bound(const nb_matrix *matrix, const nb_options *options, nb_result *result);

/* Whether the norm is at most the limit. It stops as soon as it knows, and ignores the tolerance. */
int32_t nb_decide(const nb_matrix *matrix, double limit, const nb_options *options, nb_result *result);

/*
 * An interval around the 2-norm condition number. inverse is NULL to have the matrix factorised. Otherwise its products
 * are your solves, with the matrix and with its adjoint. They are checked against the matrix, so they may be inexact.
 */
int32_t nb_condition(const nb_matrix *matrix, const nb_matrix *inverse, const nb_options *options, nb_result *result);

#ifdef __cplusplus
}
#endif

#endif
