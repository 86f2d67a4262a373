"""Features from outside evidence. Each source says who is like whom, and the look-alikes vote."""
