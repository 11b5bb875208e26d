"""The engines: their interface, their registry, and a folder for each method."""
