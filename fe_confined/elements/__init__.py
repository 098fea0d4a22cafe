"""Finite elements: meshes, bricks, embedded bars, and the matrix that they fill."""
