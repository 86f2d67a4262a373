"""What compiled code shares: vectors, factors, threads and compiler options."""

__all__ = ["compiling", "factors", "memo", "simd", "team"]
