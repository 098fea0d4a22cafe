"""Cross-sections: their outline, bars and ties, and their division into cells."""
