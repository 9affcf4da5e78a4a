"""The numba kernels behind robustfast: arrays in, arrays out. Nothing here is public."""
