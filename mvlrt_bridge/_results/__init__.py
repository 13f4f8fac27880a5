"""What the tests return: results, their follow-ups and their reports."""
