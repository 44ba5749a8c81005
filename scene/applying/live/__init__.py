"""Copies that a modifier makes, about an Empty: a Mirror modifier, or the node group of live copies."""
