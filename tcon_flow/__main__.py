"""`python -m tcon_flow` is `tcon`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the current folder first on the path, and it may have a tb/ or models/ of its own.
    if (
        not sys.flags.safe_path
        and Path(sys.path[0]).resolve() != Path(__file__).resolve().parents[1]
    ):
        del sys.path[0]

    from tcon_flow.cli import main

    sys.exit(main())
