"""Matrices as text: bytes -> a tree or rows of numbers -> candidates -> a matrix, and the way back."""
