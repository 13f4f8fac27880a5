"""The examples of the workshop's slides, and their comparison with our values."""
