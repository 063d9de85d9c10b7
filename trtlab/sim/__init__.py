"""Simulated instruments that speak the real protocols, in front of a model of the rig."""
