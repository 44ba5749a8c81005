"""What is drawn in the 3D Viewport: the overlay, the ghost, the tool and its gizmos."""
