"""Declared resources: from one declaration in Python to ratings, summaries, labels and their dominance."""
