"""What kernels are built with: array types, decorators, the cache, vectors and random numbers."""
