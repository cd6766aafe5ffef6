"""A draft on disk: the folder that it comes from, and the journal of its edits."""
