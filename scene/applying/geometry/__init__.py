"""One module for each kind of geometry, with all that must follow a matrix, for Edit Mode and the Data method."""
