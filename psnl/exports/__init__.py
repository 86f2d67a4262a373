"""Files for other people and other programs."""
