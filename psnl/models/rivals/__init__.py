"""The models that the PSNL paper compares with or mentions."""
