"""The methods that are fitted to tank runs here, their model file, and every method's band."""
