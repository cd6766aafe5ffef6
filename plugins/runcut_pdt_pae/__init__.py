"""The problem `pdt-pae`: pieces of work and their drivers."""
