"""Running any detector over recordings, and turning its probabilities into events."""
