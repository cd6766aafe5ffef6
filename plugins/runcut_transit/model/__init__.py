"""Timetables, their places and deadheads, and a week's plan."""
