"""Widgets, dialogs and colours that every screen shares."""
