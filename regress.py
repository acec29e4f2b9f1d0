#!/usr/bin/env python3
"""Run the regression: the same as `tcon regress`."""

import sys

from tcon_flow.cli import main

if __name__ == "__main__":
    sys.exit(main(["regress", *sys.argv[1:]]))
