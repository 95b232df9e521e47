"""Exact buoyancy of a closed mesh at any attitude, and the attitude at which it floats."""
