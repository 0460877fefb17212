"""Tabled plans, and the rules that switch between their severities."""
