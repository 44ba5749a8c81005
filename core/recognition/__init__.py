"""A triangle or an edge -> the `Feature` that it is part of, by region growing. Uses `mesh` and `primitives`."""
