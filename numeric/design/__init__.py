"""The best settings and controllers that can be found, hedging, and tolerances."""
