"""Decks: a slide for each stop of a talk, in a web page, a PowerPoint file or a PDF."""
