"""The home of adapters to other solvers. It may import `fe_confined.materials`, and nothing above."""
