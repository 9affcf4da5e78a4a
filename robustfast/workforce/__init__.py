"""Workforce levelling: the smallest crew that covers all jobs."""
