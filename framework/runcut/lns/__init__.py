"""Large neighbourhood search on chains, and the store of columns that it recombines."""
