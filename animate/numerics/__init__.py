"""JAX building blocks that know nothing of fractals: elementary functions and complex arithmetic."""
