"""Results as files and pictures. Nothing here knows how they were computed."""
