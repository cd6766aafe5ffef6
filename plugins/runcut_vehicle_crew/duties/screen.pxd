from runcut_vehicle_crew.duties.rules cimport DutyRules


cdef class ScreenedDutyRules(DutyRules):
    pass
