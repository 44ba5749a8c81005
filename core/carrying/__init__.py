"""What a matrix does to stored values: channels, key curves and splats."""
