"""One instrument a file: bytes on a wire to SI values."""
