"""What a valid schedule shows: what fills each unit's time, and what holds up its end."""
