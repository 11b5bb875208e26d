"""Sampled records."""
