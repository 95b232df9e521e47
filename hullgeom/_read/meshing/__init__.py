"""Trimmed parametric surfaces to triangles, in NumPy, whichever library holds the surfaces."""
