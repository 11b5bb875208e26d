"""Operators: which symbols are one, and their algebra, as matrices or by commutation rules."""
