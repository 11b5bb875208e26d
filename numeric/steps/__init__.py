"""The maps of one step: probe, measurement and reset."""
