"""What a spectator is measured against: free decay, echo pulses, and the law for K → ∞."""
