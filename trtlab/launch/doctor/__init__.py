"""Finding, testing and checking the instruments, apart from any run."""
