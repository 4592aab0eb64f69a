"""Decks: a clip for each chapter, in a PowerPoint file or a web page."""
