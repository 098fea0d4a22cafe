"""The analyses of the section and beam models, a file for each kind of load."""
