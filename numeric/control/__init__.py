"""Released paths to names that `spectaq.numeric` now exports."""
