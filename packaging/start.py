"""Where the bundle starts."""

import multiprocessing
import os
import sys

# A worker process is this same program, started with arguments that end here.
multiprocessing.freeze_support()

from seizureview.cli import main  # noqa: E402

for name in ("stdout", "stderr"):
    if getattr(sys, name) is None:  # a Windows program without a console has neither
        setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115

sys.exit(main())
