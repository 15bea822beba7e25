from fnaa.cli import main

main(prog_name="fnaa")
