"""Points and meshes, to the shapes and poses that they stand for."""
