"""The finite-volume models: one ground solver, around a heater wire or around pipes."""
