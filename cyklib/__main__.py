from cyklib.cli import main

raise SystemExit(main())
