"""Batches of several orders that are all compatible, for either aim, with pairs or with rules."""
