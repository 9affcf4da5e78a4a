"""Min-max regret paths. Every kernel maximises; a shortest path has its intervals negated."""
