"""A plant's shared records, on PostgreSQL."""
