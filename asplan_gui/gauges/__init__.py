"""What gauges send, and the port that some of them send it through."""
