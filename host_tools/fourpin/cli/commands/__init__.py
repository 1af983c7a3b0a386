"""One module a command, each with a `command`. Import NumPy and the like inside it."""
