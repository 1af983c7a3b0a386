"""The virtual bench: the ground, the circuit and the chips, below `machine`."""
