"""Bounds from relaxed duties: for `crews` at any size, and for buses and crews together."""
