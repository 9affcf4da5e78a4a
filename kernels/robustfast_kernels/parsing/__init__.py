"""Tables read straight from their bytes."""
