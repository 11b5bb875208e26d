"""Rates on a grid of devices, and the file that holds them."""
