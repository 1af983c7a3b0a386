"""Schematic sheets. A sheet places its parts; every wire and tag comes from their nets."""
