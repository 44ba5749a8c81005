"""What the selection meets on its way: the visible triangles, and how far it can go. Uses `data`."""
