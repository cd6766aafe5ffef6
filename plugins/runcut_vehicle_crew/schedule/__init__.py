"""The one solution, with its buses, legs and duties, and the moves and algorithms on it."""
