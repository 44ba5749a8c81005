"""Matrices as text: bytes -> clean text -> rows of numbers -> blocks -> a matrix, and the way back."""
