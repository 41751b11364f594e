"""`python -m hyrise_advisor`, the same program as `hyrise-advise`."""

from hyrise_advisor.cli import main

if __name__ == "__main__":
    main(prog_name="hyrise-advise")
