/*
 * Repeats the C sample, and a call that fails. It finds a leak of 8 bytes a repeat from malloc. The library's own heap
 * is limited to 8 MB, so a call fails if that loses 500 bytes a repeat.
 */
#define _POSIX_C_SOURCE 200112L
#include <malloc.h>
#include <stdlib.h>

#define main sample
#include "../../samples/c/norms.c"
#undef main

enum { WARM_UPS = 1000, REPEATS = 20000, MOST_ALLOCATED_BYTES = 4 * REPEATS };

static void repeat(int times)
{
    for (int i = 0; i < times; i++) {
        nb_result result = {.size = sizeof result};
        if (sample() != 0 || nb_bound(NULL, NULL, &result) != NB_INVALID)
            exit(1);
    }
}

static long allocated_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (long)(heap.uordblks + heap.hblkhd);
}

int main(void)
{
    /* It is hexadecimal. With 0x before it, it would be ignored. */
    setenv("DOTNET_GCHeapHardLimit", "800000", 1);
    repeat(WARM_UPS);
    const long allocated_before = allocated_bytes();
    repeat(REPEATS);
    const long allocated = allocated_bytes() - allocated_before;
    fprintf(stderr, "%d repeats added %ld bytes from malloc.\n", REPEATS, allocated);
    return allocated > MOST_ALLOCATED_BYTES;
}
