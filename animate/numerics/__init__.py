"""JAX building blocks that know nothing of fractals: fast maths, fused loops and compiled programs."""
