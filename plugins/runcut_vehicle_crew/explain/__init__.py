"""Why a schedule is not legal, and what would help."""
