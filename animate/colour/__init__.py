"""Colours, colour spaces and palettes."""
