from fourpin.cli import main

main()
