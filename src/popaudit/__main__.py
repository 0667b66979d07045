from popaudit.cli import main

main()
