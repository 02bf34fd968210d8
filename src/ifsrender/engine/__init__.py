"""The kernels that iterate maps on arrays of points, which several packages share."""
