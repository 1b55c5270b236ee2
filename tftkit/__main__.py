from tftkit.cli import main

main()
