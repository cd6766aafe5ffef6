"""From a feed to the work of a week."""
