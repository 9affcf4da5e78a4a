"""The states through which a product can be taken apart."""
