"""A plan in memory, and its edits. Each edit returns a new draft, and leaves the old one as it was."""
