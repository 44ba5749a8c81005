"""The one checker: what is known to follow a matrix, and a comparison before and after for all else."""
