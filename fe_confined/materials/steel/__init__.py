"""Laws for reinforcing bars."""
