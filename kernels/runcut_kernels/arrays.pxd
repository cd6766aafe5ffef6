# Checked pointers into contiguous arrays, and allocation that raises. A pointer lives as long as its array.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t
from libc.stdlib cimport realloc


cdef inline void* address(object array, bytes formats, Py_ssize_t width) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef bytes found = view.format
    cdef bint fits = view.itemsize == width and found.lstrip(b"<=@") in formats
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError(f"expected an array of type '{formats.decode()[0]}', not '{found.decode()}'")
    return data


cdef inline int* ints(object array) except? NULL:
    return <int*>address(array, b"il", 4)


cdef inline int64_t* longs(object array) except? NULL:
    return <int64_t*>address(array, b"ql", 8)


cdef inline double* doubles(object array) except? NULL:
    return <double*>address(array, b"d", 8)


cdef inline float* floats(object array) except? NULL:
    return <float*>address(array, b"f", 4)


cdef inline void* out_of_memory() except NULL with gil:
    raise MemoryError()


cdef extern from * nogil:
    """
    #if defined(__linux__)
    #include <sys/mman.h>
    #endif
    /* Large tables are read at random, and on small pages most reads would also miss the address cache. */
    static inline void runcut_ask_for_huge_pages(void* block, size_t size) {
    #if defined(MADV_HUGEPAGE)
        madvise((void*)((size_t)block & ~(size_t)4095), size, MADV_HUGEPAGE);
    #endif
    }
    """
    void ask_for_huge_pages "runcut_ask_for_huge_pages"(void* block, size_t size)


cdef inline void* resized(void* block, size_t size) except NULL nogil:
    """realloc, raising MemoryError. The old block stays valid if it fails."""
    cdef void* grown = realloc(block, size + 1)
    if size >= 1 << 22 and grown != NULL:
        ask_for_huge_pages(grown, size)
    return grown if grown != NULL else out_of_memory()


cdef inline object frozen(object array):
    """A view that Python cannot write to, for an array that native code trusts."""
    view = array.view()
    view.flags.writeable = False
    return view


cdef inline object whole_numbers(object values, str what):
    """A new array of C integers. Raises for anything that would lose its value in one."""
    import numpy as np

    given = np.asarray(values)
    if given.dtype == np.int32 or given.size == 0:
        return np.array(given, dtype=np.int32, order="C")
    if given.dtype.kind not in "biuf" or (given.dtype.kind == "f" and (given != np.rint(given)).any()):
        raise TypeError(f"{what} must be whole numbers. Round them, or choose a smaller unit")
    if not -2147483648 <= given.min() <= given.max() <= 2147483647:
        raise ValueError(f"{what} must fit 32 bits")
    return np.array(given, dtype=np.int32, order="C")


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define runcut_prefetch(address) __builtin_prefetch(address)
    #else
    #define runcut_prefetch(address) ((void)(address))
    #endif
    """
    void prefetch "runcut_prefetch"(const void* address) noexcept nogil  # a hint, at any address
