from asplan_gui.cli.main import main_without_console

raise SystemExit(main_without_console())
