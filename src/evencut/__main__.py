"""``python -m evencut``."""

from evencut.cli.app import main

if __name__ == "__main__":
    main()
