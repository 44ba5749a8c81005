"""Triangle meshes as arrays: adjacency, welding, flood fill and sampling. It fits nothing."""
