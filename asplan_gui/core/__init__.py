"""Plans, their curves, their design and lot decisions. No Qt and no I/O."""
