"""One file a chip. Buses and pins are passed in."""
