"""Records and settings on flash."""
