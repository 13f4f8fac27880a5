"""What the R package ``mvlrt`` calls. Its one entry is `session.call`."""
