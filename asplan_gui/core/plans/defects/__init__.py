"""Plans that count defects, of which an item may have several. They are attributes plans."""
