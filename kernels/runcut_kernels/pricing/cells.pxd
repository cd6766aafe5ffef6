# Arithmetic on rows of completion bounds, in whole blocks of eight cells. Vector width changes no result.

cdef extern from *:
    """
    #include <math.h>
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    #define RUNCUT_WIDE __attribute__((target_clones("avx2", "default"), unused))
    #else
    #define RUNCUT_WIDE
    #endif

    RUNCUT_WIDE
    static void runcut_lower(float* __restrict to, const float* __restrict by, float step, int count) {
        for (int block = 0; block < count; block += 8, to += 8, by += 8) {
            #pragma GCC unroll 1
            for (int at = 0; at < 8; at++)
                to[at] = by[at] + step < to[at] ? by[at] + step : to[at];
        }
    }

    RUNCUT_WIDE
    static int runcut_any_below(const float* one, const float* other, float limit, int count) {
        int found[8] = {0};
        for (int block = 0; block < count; block += 8, one += 8, other += 8) {
            #pragma GCC unroll 1
            for (int at = 0; at < 8; at++)
                found[at] |= -(one[at] + other[at] < limit);
        }
        return found[0] | found[1] | found[2] | found[3] | found[4] | found[5] | found[6] | found[7];
    }

    RUNCUT_WIDE
    static void runcut_lower_exactly(float* __restrict to, const float* __restrict by, float step,
                                     int count) {
        for (int at = 0; at < count; at++)
            to[at] = by[at] + step < to[at] ? by[at] + step : to[at];
    }

    RUNCUT_WIDE
    static float runcut_least_sum(const float* one, const float* other, int count) {
        float least[16];
        int block = 0;
        for (int at = 0; at < 16; at++)
            least[at] = HUGE_VALF;
        for (; block + 16 <= count; block += 16) {
            #pragma GCC unroll 1
            for (int at = 0; at < 16; at++) {
                float sum = one[block + at] + other[block + at];
                least[at] = sum < least[at] ? sum : least[at];
            }
        }
        for (int at = 0; block + at < count; at++) {
            float sum = one[block + at] + other[block + at];
            least[at] = sum < least[at] ? sum : least[at];
        }
        for (int width = 8; width; width /= 2)
            for (int at = 0; at < width; at++)
                least[at] = least[at + width] < least[at] ? least[at + width] : least[at];
        return least[0];
    }
    """
    # These two keep to `count` cells.
    void lower_exactly "runcut_lower_exactly"(
        float* to, const float* by, float step, int count
    ) noexcept nogil
    float least_sum "runcut_least_sum"(const float* one, const float* other, int count) noexcept nogil
    void lower "runcut_lower"(float* to, const float* by, float step, int count) noexcept nogil
    bint any_below "runcut_any_below"(
        const float* one, const float* other, float limit, int count
    ) noexcept nogil


cdef inline void lower_of_two(float* either, const float* row, int cells) noexcept nogil:
    """Each cell or the next, whichever is lower."""
    cdef int at
    for at in range(-1, cells - 2):
        either[at] = min(row[at], row[at + 1])
