"""`python -m epigauge`."""

from epigauge.cli.main import main

if __name__ == "__main__":
    main()
