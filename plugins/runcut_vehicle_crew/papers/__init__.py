"""The methods of the two papers that need code of their own."""
