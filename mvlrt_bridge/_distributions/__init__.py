"""The laws, as SciPy-like objects, and their approximations."""
