"""What a bus does between two trips, and the cheapest blocks."""
