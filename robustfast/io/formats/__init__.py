"""One file for each format. `_networks` finds a graph's or project's by suffix or signature."""
