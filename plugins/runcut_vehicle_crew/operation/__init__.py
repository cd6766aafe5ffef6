"""Buses and crews in full: several kinds of bus, batteries, and duties that are made of pieces."""
