# Drawing neighbour links for exchanges. Most cannot give a move, so they are sifted in batches, without
# branches, which the processor could not predict.

from libc.stdint cimport uint64_t

from runcut_kernels.arrays cimport prefetch
from runcut_kernels.chains.links cimport Link
from runcut_kernels.chains.solution cimport Chain, Chains, Leeway, Place
from runcut_kernels.generator cimport Random, below, bits

cdef enum:
    BATCH = 128
    FAR_IN_BATCH = 12  # pairs that are no neighbours, so that every pair stays within reach
    # Among many links, draws keep to a window that drifts through the day, so that chains stay in the cache.
    MANY_LINKS = 1 << 16
    WINDOW = 1 << 13
    DRIFT = 256  # links for each batch

ctypedef struct Draw:
    int before, after, variant

ctypedef struct Sieve:
    Draw draws[<int>BATCH]
    int count, far  # draws[:far] are no neighbours

ctypedef struct Layout:  # what sifting reads
    const Place* place
    const Leeway* leeway
    const int* carrier
    const int* start
    const int* end


cdef inline void sift(Sieve* sieve, Chains chains, Random random, int variants, bint lone) noexcept nogil:
    """Fill the sieve with pairs of items from two chains, whose other neighbours leave time for a swap.

    With `lone`, one item moves alone: `before` in variant 0, and otherwise `after`.
    """
    cdef Layout layout = Layout(
        chains.place, chains.leeway, chains.rules.carrier, chains.rules.start, chains.rules.end
    )
    cdef int _, first, before
    cdef int count = 0
    cdef int links = chains.known_links.count
    cdef const Link* link = chains.known_links.link
    if links > MANY_LINKS:
        if not 0 < chains.focus < links + WINDOW:
            chains.focus = 1 if chains.focus else 1 + below(random, links)
        first = max(chains.focus - WINDOW, 0)
        link = link + first
        links = min(chains.focus, links) - first
        chains.focus += DRIFT
    # A fast generator with one word of state (Knuth's MMIX), seeded anew for each batch.
    cdef uint64_t random_bits = bits(random)
    cdef const Link* drawn
    for _ in range(FAR_IN_BATCH):
        before = link[below(random, links)].before
        sieve.draws[count] = Draw(
            before, before + below(random, chains.rules.size - before), below(random, variants)
        )
        count += passes(&sieve.draws[count], layout, lone)
    sieve.far = count
    for _ in range(BATCH - FAR_IN_BATCH):
        random_bits = random_bits * 6364136223846793005ULL + 1442695040888963407ULL
        drawn = &link[((random_bits >> 40) * links) >> 24]
        sieve.draws[count] = Draw(drawn.before, drawn.after, (random_bits >> 24 & 65535) * variants >> 16)
        count += passes(&sieve.draws[count], layout, lone)
    sieve.count = count
    if chains.known_links.count > MANY_LINKS:
        warm(sieve, chains)


cdef inline void warm(const Sieve* sieve, Chains chains) noexcept nogil:
    """Ask for the chains of all draws at once, so that the waits for memory overlap."""
    cdef Place places[2 * <int>BATCH]
    cdef const Chain* chain
    cdef int at
    cdef int count = 0
    for at in range(2 * sieve.count):
        places[count] = chains.place[sieve.draws[at // 2].after if at % 2 else sieve.draws[at // 2].before]
        chain = &chains.chain[max(places[count].chain, 0)]
        prefetch(chain)
        prefetch(&chain.rating.tally)
        count += places[count].chain >= 0
    for at in range(count):
        prefetch(chains.chain[places[at].chain].items + places[at].at)
    if chains.filter is not None:
        chains.filter.c_warm(chains.chain, places, count)


cdef inline bint passes(Draw* draw, Layout layout, bint lone) noexcept nogil:
    cdef int before = layout.carrier[draw.before]
    cdef int after = layout.carrier[draw.after]
    cdef int since = layout.leeway[after].since
    cdef int until = layout.leeway[before].until
    if lone:
        since += (<unsigned int>layout.end[after] - since) & -draw.variant
        until += (<unsigned int>layout.start[before] - until) & (draw.variant - 1)
    draw.before = before
    draw.after = after
    return (since <= until) & (layout.place[before].chain != layout.place[after].chain)
