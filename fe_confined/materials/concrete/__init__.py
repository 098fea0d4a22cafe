"""Concrete envelopes. Any of them goes with any unloading rule."""
