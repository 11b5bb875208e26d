"""A device's error budget."""
