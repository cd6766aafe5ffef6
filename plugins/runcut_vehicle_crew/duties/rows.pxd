ctypedef struct Row:  # what the duties' rules see of a slot, in the order of columns.COLUMNS
    double move_start, move_end, route
    double extra_driving, overrun  # what seconds add to its length; and 1 if they make it end a minute later
    double place  # of the stand that follows
    double inner, inner_start  # the next move and its start, if the leg goes on
    # The rest is of a whole leg, and stands at its head.
    double start, origin, end, destination, last_place, last_overrun, follower, depot, is_stand

cdef enum:
    NONE = -1
    MOVE_COLUMNS = 8
    LEG_COLUMNS = 9
