"""Finding a meter, talking to it, pulling its log, flashing and testing it."""
