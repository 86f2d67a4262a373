"""The ranking after results, and an account of what they moved."""
