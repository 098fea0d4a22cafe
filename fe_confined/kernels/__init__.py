"""Compiled, allocation-free code that every law, model and host shares."""
