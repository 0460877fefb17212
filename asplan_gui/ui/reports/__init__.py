"""Lot reports and plan sheets, as PDF or on paper."""
