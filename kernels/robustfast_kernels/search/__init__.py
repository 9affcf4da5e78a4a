"""Graph searches that take the same steps as NetworkX's, so that ties fall the same way."""
