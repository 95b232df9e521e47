"""`python -m pipelines`, for where the `hullgeom` command is not on the PATH."""

from ._cli import main

if __name__ == "__main__":
    main()
