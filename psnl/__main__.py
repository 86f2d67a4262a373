"""`python -m psnl` is the `psnl` command."""

from psnl.cli.main import main

if __name__ == "__main__":
    main()
