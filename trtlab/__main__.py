"""`python -m trtlab` is the `trtlab` command."""

from trtlab.cli.app import main

if __name__ == "__main__":
    main()
