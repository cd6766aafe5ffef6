"""People by days, under declared rules."""
