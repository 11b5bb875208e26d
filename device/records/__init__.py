"""Read a measured record, as labs save it."""
