"""Design a tracker: a Kalman filter for its gains, and simulation for its wait."""
