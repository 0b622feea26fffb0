"""`cyklib cnf`: the converted grammar, in a form that reads back."""

from argparse import ArgumentParser, Namespace
from textwrap import indent

from cyklib.cli import options
from cyklib.cnf import cnf_steps


def add_arguments(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("--steps", action="store_true", help="show each pass, as comments")
    parser.add_argument("--keep-units", action="store_true", help="the extended form")


def run(args: Namespace) -> int:
    steps = cnf_steps(options.read_grammar(args), keep_units=args.keep_units)
    for step in steps if args.steps else ():
        print(indent(str(step), "# "), end="\n\n")
    print(steps[-1].after)
    return 0
