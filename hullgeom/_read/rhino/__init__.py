"""Rhino files and objects, through rhino3dm, which evaluates surfaces but cannot mesh them."""
