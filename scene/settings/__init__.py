"""What a .blend stores in `Scene.any_axis`, the state that goes with it, and the handlers that keep both true."""
