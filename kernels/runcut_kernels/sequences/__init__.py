"""Permutations and assignments: solutions that are a list of numbers, with a cost function."""
