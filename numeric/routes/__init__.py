"""Independent numerical routes to the derived formulas. They use no closed form, and never the emitted source.

Each takes an mpmath context first, and is good to nearly that context's precision. The simulations of the trackers
are the exception: they are seeded, and give a statistical error.
"""
