"""Plans, specifications and readings: immutable values that are valid by construction."""
