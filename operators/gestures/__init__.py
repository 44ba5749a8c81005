"""Clicking, dragging, and the one gesture that is under way."""
