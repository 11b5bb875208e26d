"""How to run a device: its best fixed settings, and a controller table for it."""
