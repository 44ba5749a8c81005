"""Make, pose, limit and remove joints."""
