"""Readers: bytes in, a network and its receipt out."""
