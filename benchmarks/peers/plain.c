/* The yardstick: the whole search in one loop, with the engine's generator, cooling and short cuts. */

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { EPOCH = 1024 };

static inline uint64_t rotated(uint64_t word, int by) { return (word << by) | (word >> (64 - by)); }

static uint64_t scrambled(uint64_t word) {
    word += 0x9E3779B97F4A7C15;
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
    word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
    return word ^ (word >> 31);
}

static inline uint64_t bits(uint64_t *s) {
    uint64_t result = rotated(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3];
    s[2] ^= shifted, s[3] = rotated(s[3], 45);
    return result;
}

static inline int below(uint64_t *s, int limit) { return ((bits(s) >> 32) * limit) >> 32; }

static inline double uniform(uint64_t *s) { return (bits(s) >> 11) * 0x1p-53; }

/* The engine draws its threshold for every move, from a table of the exponential distribution. */
static inline double tolerated(uint64_t *s, const float *quantiles) {
    int at = below(s, 4096);
    return at ? quantiles[at] : quantiles[0] + quantiles[below(s, 4096)];
}

/* A tour has n + 1 entries, of which the first and the last are city 0. Returns the length of `best`.
   With `quantiles` it makes the engine's very search. Without, it draws only where it must, and is faster. */
double anneal(int n, const double *distance, int *tour, int *best, int64_t moves, double first, double last,
              uint64_t seed, const float *quantiles) {
    uint64_t s[4];
    for (int i = 0; i < 4; i++) s[i] = seed = scrambled(seed);
    double length = 0;
    for (int i = 0; i < n; i++) length += distance[tour[i] * n + tour[i + 1]];
    double shortest = length;
    int at_best = 1;
    for (int64_t done = 0; done < moves; done += EPOCH) {
        double temperature = first * pow(last / first, (double)done / moves);
        for (int left = moves - done < EPOCH ? moves - done : EPOCH; left; left--) {
            int x = below(s, n), y = below(s, n - 1);
            y += y >= x;
            int i = x < y ? x : y, j = x < y ? y : x;
            int a = tour[i], b = tour[i + 1], c = tour[j], d = tour[j + 1];
            double rise =
                distance[a * n + c] + distance[b * n + d] - distance[a * n + b] - distance[c * n + d];
            if (quantiles ? rise > temperature * tolerated(s, quantiles)
                          : rise > 16 * temperature || (rise > 0 && uniform(s) >= exp(-rise / temperature)))
                continue;
            length += rise;
            if (at_best && length >= shortest) memcpy(best, tour, (n + 1) * sizeof(int));
            at_best = length < shortest;
            if (at_best) shortest = length;
            for (i++; i < j; i++, j--) {
                int city = tour[i];
                tour[i] = tour[j], tour[j] = city;
            }
        }
    }
    if (at_best) memcpy(best, tour, (n + 1) * sizeof(int));
    return shortest;
}
