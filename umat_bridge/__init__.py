"""The place for adapters to other solvers, which may import materials only. It has none yet."""
