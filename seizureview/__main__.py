import sys

from seizureview.cli import main

sys.exit(main())
