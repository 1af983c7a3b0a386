"""The maths of the ground in NumPy float64, written apart from the firmware's."""
