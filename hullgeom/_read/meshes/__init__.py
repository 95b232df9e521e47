"""Files of triangles and polygons.

They are parsed here because trimesh, tolerant by design, returns a part of a cut-off file, fans concave
polygons, and drops faces that it does not know, all without a word.
"""
