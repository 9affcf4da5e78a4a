"""The soak: every solver against enumeration, and every parser against damaged files."""
