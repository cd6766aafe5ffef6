# The rules that a score of blocks or duties counts. penalties.py names the same.

cdef enum:
    TRIP_OVERLAP = 0
    DEPOT_STAYS = 1
    CHANGE_TIME = 2
    EXCESS_TIME = 3
    QUOTAS = 4
    FORBIDDEN = 5
    BATTERY = 6

cdef enum:
    COUNTED = 30  # the minutes of violation that anything stands for which is only counted
