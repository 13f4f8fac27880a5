"""Planning a study: the power of a test, the sample size for a power, and the effect that can be detected."""
