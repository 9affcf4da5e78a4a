"""Order consolidation: the most full batches, with at most two compatible orders in each."""
