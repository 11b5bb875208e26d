"""Closed forms of integrals, sums and limits. SymPy may propose one, but each rests on a check of our own."""
