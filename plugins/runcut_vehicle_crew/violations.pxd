# The rules that a score of blocks or duties counts.

cdef enum:
    TRIP_OVERLAP = 0
    DEPOT_STAYS = 1
    TASK_OVERLAP = 2
    EXCESS_TIME = 3
    SPLIT_CAP = 4
    FORBIDDEN_CHANGE = 5
    BATTERY = 6
