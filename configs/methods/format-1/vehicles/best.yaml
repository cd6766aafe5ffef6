description: The cheapest blocks and a bound, by minimum-cost flow.
search: exact-blocks
