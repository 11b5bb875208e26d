"""Designs for one fluctuator, whose belief is two numbers."""
