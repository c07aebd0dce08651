"""`python -m sweep`."""

from sweep.cli import launch

if __name__ == "__main__":
    launch()
