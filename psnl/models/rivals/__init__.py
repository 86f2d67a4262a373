"""The models that the PSNL paper compares with or mentions."""

__all__ = ["autorec", "lightgcn", "nlf", "nmfc", "snmf"]
