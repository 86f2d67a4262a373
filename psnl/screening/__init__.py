"""Which absent edges exist, how strong they are, and how far to trust the list."""
