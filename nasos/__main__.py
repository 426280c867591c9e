"""Lets `python -m nasos` stand for `nasos`."""

from nasos.cli import main

if __name__ == "__main__":
    main()
