from seizureview.detection.scalp.training.command import main

raise SystemExit(main())
