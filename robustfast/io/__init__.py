"""Planners' files in, and plans out."""
