"""Files: `plants` and `results` know the formats, and the other modules each spell one."""
