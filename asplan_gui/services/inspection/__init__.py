"""The inspector's bench, without Qt. docs/bench.md gives its rules."""
