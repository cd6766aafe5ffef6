"""LPs over relaxed duties, which give bounds at any size and schedules of buses and crews together."""
