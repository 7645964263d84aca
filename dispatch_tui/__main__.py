from dispatch_tui.cli import main

main()
