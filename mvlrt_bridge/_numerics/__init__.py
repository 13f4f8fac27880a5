"""Inversion of a Gamma-ratio moment function, in doubles and to any number of digits."""
