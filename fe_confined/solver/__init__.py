"""Equilibrium: linear algebra, Newton iteration, and stepping along the load curve."""
