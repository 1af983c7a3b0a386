"""The reference instrument as source. `python -m hardware` rebuilds everything made from it."""
