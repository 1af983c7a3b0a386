"""Geometry, plans, field checks and the layer fit: no pins, no clock, no files."""
