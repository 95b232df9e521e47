"""Files of triangles and polygons."""
