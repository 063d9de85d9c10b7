"""The laboratory: a bath and a multimeter at the wire, and what they stand in front of."""
