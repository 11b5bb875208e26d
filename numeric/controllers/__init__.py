"""The kinds of controller, the limits that a device sets them, and their files."""
