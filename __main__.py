"""`python -m spectaq`."""

from spectaq.cli import main

if __name__ == "__main__":
    main()
