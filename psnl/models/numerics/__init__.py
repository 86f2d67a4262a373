"""What compiled code shares: vectors, factors, threads and compiler options."""
