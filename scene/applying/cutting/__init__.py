"""Cutting meshes at a plane: bisecting, closing the cut, and making parts of the sides."""
