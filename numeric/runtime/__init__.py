"""Compiling, caching, threads, and limits on work."""
