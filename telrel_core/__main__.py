"""``python -m telrel_core`` is the ``telrel`` command."""

from telrel_core.cli import main

if __name__ == "__main__":
    main()
