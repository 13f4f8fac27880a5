"""The null laws of the largest eigenvalue of E^-1 H and of the two traces. `ensemble` has the notation."""
