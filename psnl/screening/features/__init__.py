"""What describes a pair: the sources of features, and their kernels."""
