"""Laws on their own: listing, driving, comparing and fitting them."""
