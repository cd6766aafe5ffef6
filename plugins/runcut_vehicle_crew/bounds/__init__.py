"""Bounds, from LPs over relaxed duties. A dive in those also gives schedules."""
