"""Surfaces and curves, through OpenCascade. Importing any module here imports OCP."""
