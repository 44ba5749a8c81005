"""The selection or the mouse -> a reference: fits, snapping, features; and outlines to preview. Uses `settings`."""
