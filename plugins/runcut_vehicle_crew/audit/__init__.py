"""The independent checker of buses' events and drivers' pieces: plain Python that shares no code with the
search.
"""
