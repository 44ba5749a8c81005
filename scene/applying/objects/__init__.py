"""Apply a matrix to whole objects: plan in batches, write, and check where everything landed."""
