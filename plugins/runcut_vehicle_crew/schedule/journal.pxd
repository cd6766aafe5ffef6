# Remembers memory before it is changed, so that a priced move can be undone.
from libc.string cimport memcpy

from runcut_kernels.arrays cimport resized


ctypedef struct Journal:
    char* entries  # each is the old bytes, their address and their number
    size_t used, room
    bint is_open


ctypedef struct Entry:
    void* address
    size_t size


cdef inline int save(Journal* journal, void* address, size_t size) except -1 nogil:
    if not journal.is_open:
        return 0
    cdef Entry entry = Entry(address, size)
    if journal.used + size + sizeof(Entry) > journal.room:
        journal.entries = <char*>resized(journal.entries, 2 * (journal.used + size + sizeof(Entry)))
        journal.room = 2 * (journal.used + size + sizeof(Entry))
    memcpy(journal.entries + journal.used, address, size)
    memcpy(journal.entries + journal.used + size, &entry, sizeof(Entry))
    journal.used += size + sizeof(Entry)
    return 0


cdef inline int set_int(Journal* journal, int* address, int value) except -1 nogil:
    if address[0] != value:
        save(journal, address, sizeof(int))
        address[0] = value
    return 0


cdef inline void undo(Journal* journal) noexcept nogil:
    cdef Entry entry
    while journal.used:
        memcpy(&entry, journal.entries + journal.used - sizeof(Entry), sizeof(Entry))
        journal.used -= entry.size + sizeof(Entry)
        memcpy(entry.address, journal.entries + journal.used, entry.size)
