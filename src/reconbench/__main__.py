from reconbench.cli import main

main(prog_name="reconbench")
