"""The default engine, compiled twice: `narrow` has 32-bit times, and `wide` 64-bit ones."""
