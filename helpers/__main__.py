from ._released import run_command

run_command()
