from runcut_kernels.interfaces cimport Solution


ctypedef struct Lists:
    const int* first  # by task, into `tasks`
    const int* tasks


cdef class Machines(Solution):
    cdef readonly int size
    cdef const double* duration
    cdef const int* machine
    cdef Lists successors, predecessors
    cdef int* order  # all tasks, each behind those that it waits for
    cdef int* place  # by task, in that order
    cdef int* before  # by task, its neighbours on its machine, or -1
    cdef int* after
    cdef double* head  # by task, its earliest start
    cdef double* tail  # by task, the longest way from its start to the end
    cdef int* path  # a critical one
    cdef int path_length
    cdef int* marks  # scratch, as are the next two
    cdef int* trial_order
    cdef double* trial_head
    cdef tuple given, storage
