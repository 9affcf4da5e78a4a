"""Order consolidation, in exact integer units."""
