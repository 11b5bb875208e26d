"""Designs for any sources, joined into one chain of levels."""
