"""Longest paths under many scenarios, and the floats that ranges allow."""
