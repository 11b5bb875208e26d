"""What every layer needs: errors, progress, threads, worker processes and safe file writes."""
