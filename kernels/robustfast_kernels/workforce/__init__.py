"""Workforce levelling, on days numbered from 0."""
