"""Recordings, spoken drafts, their mix, and subtitle files. Nothing here knows of timelines or pictures."""
