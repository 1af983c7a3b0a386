"""From pins to a resistance: ranging, the reversal cycle, the estimator and safety."""
