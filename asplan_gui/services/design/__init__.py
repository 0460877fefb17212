"""The engineer's job: designing, checking and comparing plans."""
