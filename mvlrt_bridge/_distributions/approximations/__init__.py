"""Published approximations to the exact laws. `methods` is the way in."""
