"""The examples beside special-purpose solvers."""
