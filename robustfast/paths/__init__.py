"""Min-max regret paths, and the projects and products that reduce to them."""
