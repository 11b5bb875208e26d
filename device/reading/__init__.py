"""Device files: read, echoed as understood, and written."""
