"""The same change on every frame: in the keys, or in what stands above them."""
