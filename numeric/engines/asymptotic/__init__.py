"""The laws for K → ∞."""
