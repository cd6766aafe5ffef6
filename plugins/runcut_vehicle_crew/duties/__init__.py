"""A duty's rules and cost, declared on legs, and the outline that stands in front of them."""
