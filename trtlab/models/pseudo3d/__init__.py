"""The pseudo-3D model of Brunetti et al. (2017): horizontal slices, joined by the fluid."""
