"""Find the noise behind a measured record."""
