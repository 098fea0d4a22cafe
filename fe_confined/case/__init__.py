"""A specimen described once: reading it, checking it and running it."""
