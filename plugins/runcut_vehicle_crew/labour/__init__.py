"""The labour rules as a declaration over legs, from which the engine derives ratings, labels and bounds."""
