from bibfed.cli.app import main

main(prog_name="bibfed")
