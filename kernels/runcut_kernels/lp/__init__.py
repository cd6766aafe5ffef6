"""The linear relaxation of a cover or partition, for column generation and for dives."""
