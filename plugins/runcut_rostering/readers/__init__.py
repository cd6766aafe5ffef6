"""The input: duties, the calendar and the crews."""
