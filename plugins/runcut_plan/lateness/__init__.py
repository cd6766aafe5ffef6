"""Cost against lateness, for several prices of a late minute."""
