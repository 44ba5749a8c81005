"""Points -> one least-squares shape: a line, a plane, a circle or a surface of revolution. Uses `mesh`."""
