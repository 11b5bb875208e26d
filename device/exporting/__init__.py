"""Write a controller for real-time hardware."""
