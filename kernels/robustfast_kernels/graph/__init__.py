"""Directed graphs in CSR form: building, ordering and longest paths."""
