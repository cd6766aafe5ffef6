"""Changes to a stored day, in plain Python. The importer, the editor and users' programs share them."""
