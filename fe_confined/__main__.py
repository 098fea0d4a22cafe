"""`python -m fe_confined` is the same as `fe-confined`."""

from fe_confined.cli.main import main

main()
