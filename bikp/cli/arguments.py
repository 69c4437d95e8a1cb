"""The commands and flags of `bikp`."""

import argparse
import re
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from bikp.assign import METHODS as ASSIGN_METHODS
from bikp.solve import METHODS as SOLVE_METHODS

MAX_KNAPSACKS = 100_000
RESEARCH = "for research"  # the last group of each help
EXAMPLES = {
    "solve": [
        "projects.csv --capacity 900000 --minimize risk --output front.xlsx --plot front.png",
        "plans.xlsx --criteria jobs,profit --weights cost,staff --capacity 500,12",
        'players.csv --capacity 1000 --rule "count = 15" --rule "count <= 3 per club" --output front.html',
        'projects.csv --capacity 900000 --rule "share of cost >= 30% where deprived = yes"',
        "projects.csv --capacity 900000 --criteria benefit --best 5",
        'projects.csv --capacity 900000 --criteria benefit --near "last year"',
        "town.pb",
        "model.lp",
    ],
    "explain": [
        'projects.csv --capacity 900000 --criteria benefit --title "Next year" --output plan.html',
        'projects.csv --capacity 900000 --criteria benefit --plan "last year" --output plan.xlsx',
    ],
    "assign": [
        "clinic.csv --capacities 480x5 --output plan.csv --plot plan.png",
        "clinic.csv --capacities 480x5 --apart --max-gap 1%",
        'clinic.csv --capacities Mon=480,Tue=450 --only "only on" --reward count --output plan.html',
        "boxes.csv --weights weight,volume --capacities 900x3 --capacities 12x3",
        "clinic.csv --capacities 480,480,240 --tradeoff --max-excess 60",
    ],
    "compile": [""],
    "run": ["cores_examples", "grouped_run -p count 20 -p variant R2 -p output my_run"],
}

RULES = """\
A rule compares totals of the chosen items, with <=, >=, =, < or >:
  count <= 3 per club                 FY27 + FY28 <= 34M
  benefit >= 4 * cost                 average score >= 4
  share of cost >= 30% where deprived = yes
  count = 0 where risk >= 8 and region != North
  count >= 5 where position = GK or DEF
  cost >= 40k where themes has education"""
# The flags of `solve` that `explain` refuses, and why.
NOT_FOR_EXPLAIN = {
    "--method": "it always solves exactly",
    "--seed": "it draws no random numbers",
    "--all-solutions": "it explains one plan; give another with --plan",
    "--shortlist": "it explains one plan; give another with --plan",
    "--best": "it explains one plan; give another with --plan",
    "--near": "it has one criterion; to judge last time's plan, give that with --plan",
    "--write-model": "`bikp solve` writes the same model",
    "--plot": "--output plan.html draws the limits and the spend",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"bikp: {message} (see `{self.prog} --help`)\n")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        options, rest = super().parse_known_args(args, namespace)
        if self.prog == "bikp assign":
            if options.file is None and len(options.weight or []) > 1:  # as in: --weights minutes clinic.csv
                options.file = Path(options.weight.pop())
            if options.file is None:
                self.error("the following arguments are required: FILE")
            if options.overflow and options.tradeoff:
                self.error("argument --tradeoff: not allowed with argument --overflow")
            if len(options.capacities) > 1:  # Otherwise a comma is part of the one column's name.
                options.weight = _split_names(options.weight or [])
        return options, rest


def parser() -> argparse.ArgumentParser:
    def examples(*commands: str) -> dict[str, Any]:
        lines = [f"  bikp {command} {line}".rstrip() for command in commands for line in EXAMPLES[command]]
        return {"epilog": "\n".join(["examples:", *lines]), "formatter_class": argparse.RawDescriptionHelpFormatter}

    main = _Parser(prog="bikp", description="Solve knapsack problems with several criteria.", **examples(*EXAMPLES))
    main.add_argument("--version", action="version", version=f"bikp {version('bikp')}")
    commands = main.add_subparsers(dest="command", required=True)
    for name, purpose, add_flags in (
        ("solve", "find the best trade-offs between criteria, within a budget and rules", _solve_flags),
        ("explain", "say what each decision of a plan costs, and what each limit does", _explain_flags),
        ("assign", "put whole groups of items into knapsacks", _assign_flags),
        ("compile", "compile everything now, so that no later command waits for it", lambda _: None),
        ("run", "run a notebook of the studies", _run_flags),
    ):
        add_flags(commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", **examples(name)))
    return main


def _solve_flags(command: argparse.ArgumentParser) -> None:
    _problem_flags(command)
    _file_flags(command, ".csv, .xlsx, .json, or an explorer as .html")
    add = command.add_argument
    add("--near", metavar="COLUMN", help="also minimise the changes from the plan that this column marks")
    add("--write-model", type=Path, metavar="FILE", help="also write the problem as .lp, .mps or .mop")
    either = command.add_mutually_exclusive_group().add_argument
    either("--shortlist", type=_count, metavar="K", help="keep only K points, spread over the front")
    either("--best", type=_count, metavar="K", help="for one criterion: the K best different plans")
    add = command.add_argument_group(RESEARCH).add_argument
    add("--method", choices=SOLVE_METHODS, default="exact", help="exact (the default), or one from the papers")
    add("--all-solutions", action="store_true", help="list every solution for each point, not just one")
    add("--seed", type=int, default=0, help="for spea and mogls")
    add("--verbose", action="store_true", help="for exact: print a line for each round of the search")


def _explain_flags(command: argparse.ArgumentParser) -> None:
    _problem_flags(command)
    add = command.add_argument
    add("--plan", metavar="COLUMN", help="explain this plan, not the best: yes, x or a quantity for each item in it")
    add("--title", help="of the page")
    for flag in NOT_FOR_EXPLAIN:
        add(flag, action=_Refused, nargs="?", help=argparse.SUPPRESS)
    _file_flags(command, "a page to print (.html), or the input's rows with their losses (.xlsx, .csv or .json)")
    add = command.add_argument_group(RESEARCH).add_argument
    add("--verbose", action="store_true", help="print a line for each round of the search")


def _problem_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--capacity", type=_amounts, metavar="N[,N…]", help="the budget: a number for each weight column")
    columns: dict[str, Any] = {"action": _Names, "nargs": "+", "metavar": "COLUMN"}
    add(
        "--criteria",
        **columns,
        help="one to six columns, expressions or count; needed if there are more than two numeric columns",
    )
    add(
        "--weights",
        **columns,
        help="what the capacity limits (columns, expressions or count), if not weight, cost or size",
    )
    add("--minimize", **columns, help="the criteria for which less is better")
    add = command.add_argument_group("rules", RULES).add_argument
    add("--rule", action="append", default=[], help="one rule, as above; may be repeated")
    add(
        "--rules",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="one rule on each line; # starts a comment",
    )
    add("--required", metavar="COLUMN", help="yes or x for each item that must be taken")
    add("--needs", metavar="COLUMN", help="the items that each one needs; a cell may say A or B")
    add("--excludes", metavar="COLUMN", help="the items that cannot go with each one")
    add("--quantity", metavar="COLUMN", help="how many of each item may be taken")


def _assign_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    lists: dict[str, Any] = {"type": _capacities, "action": "append", "required": True, "metavar": "LIST"}
    add("--capacities", **lists, help="such as 480x5, or Mon=480,Tue=240; repeat it for each weight column")
    add("--group", default="group", metavar="COLUMN", help="each item's group; without one, each item is its own")
    columns: dict[str, Any] = {"dest": "weight", "action": "extend", "nargs": "+", "metavar": "COLUMN"}
    add("--weights", "--weight", **columns, help="one for each resource, unless the one is called weight, cost or size")
    add("--apart", action="store_true", help="no two items of a group share a knapsack")
    add("--required", metavar="COLUMN", help="yes or x on an item whose group must be taken")
    add("--only", metavar="COLUMN", help="the knapsacks that each item may go in; an empty cell means any")
    add("--reward", metavar="COLUMN", help="the group's reward, or count for the most groups; by default its weight")
    add("--tradeoff", action="store_true", help="show what each amount of excess would earn")
    add("--max-excess", type=_amount, metavar="N", help="for --tradeoff; by default a quarter of a knapsack")
    _file_flags(command, ".csv, .xlsx, .json, or a schedule as .html")
    add = command.add_argument_group(RESEARCH).add_argument
    add("--method", choices=ASSIGN_METHODS, default="exact", help="exact (the default), or one from the paper")
    add("--overflow", action="store_true", help="let a method other than exact exceed the capacities")


def _file_flags(command: argparse.ArgumentParser, endings: str) -> None:
    add = command.add_argument
    kinds = "CSV, TSV, xlsx, xls or ods, with a row for each item"
    if command.prog != "bikp assign":
        kinds += "; a Pabulib .pb file; a model as .lp, .mps or .mop; or a benchmark instance"
    file = add("file", type=Path, metavar="FILE", help=kinds)
    file.required = command.prog != "bikp assign"  # There a list of columns may have swallowed it.
    add("--time-limit", type=float, metavar="SECONDS", help="stop then, with the best found so far")
    add("--max-gap", type=_share, default=0.0, metavar="GAP", help="stop once nothing can be this much better, as 1%%")
    add("--threads", type=int, metavar="N", help="the most that the exact method may use; by default every core")
    add("--output", type=Path, metavar="FILE", help=f"write the result as {endings}")
    if command.prog != "bikp explain":
        add("--plot", type=Path, metavar="FILE", help="draw the result as .png, .svg or .pdf")
    add = command.add_argument_group("if the file is unclear").add_argument
    add("--item", metavar="COLUMN", help="the items' names")
    add("--blank", type=_amount, metavar="N", help="what an empty cell counts as where a number is needed, such as 0")
    add("--skip-incomplete", action="store_true", help="leave out the rows that lack a value, and list them")
    add("--sheet", help="the sheet of a workbook")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="of a text file that is not Unicode, such as cp1251")


def _run_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("notebook", help="a notebook's name, or a path to one")
    add("-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="override one")
    add("--stage", help="the section of params.yaml to use; by default the notebook's name")


def _split_names(values: list[str]) -> list[str]:
    """Names separated by spaces or commas. A comma in brackets, or with a space after it, is part of a name."""
    return [name for value in values for name in re.split(r",(?! |[^(]*\))", value) if name]


class _Refused(argparse.Action):
    def __call__(self, command: argparse.ArgumentParser, _: Any, value: Any, __: Any = None) -> None:
        flag = self.option_strings[0]
        if (flag, value) != ("--method", "exact"):
            command.error(f"explain takes no {flag}: {NOT_FOR_EXPLAIN[flag]}")


class _Names(argparse.Action):
    def __call__(self, _: Any, options: argparse.Namespace, values: Any, __: Any = None) -> None:
        setattr(options, self.dest, [*(getattr(options, self.dest) or []), *_split_names(values)])


def _amount(text: str) -> Decimal:
    number = re.sub(r"[kKM]$", lambda suffix: "e6" if suffix[0] == "M" else "e3", text.strip())
    # A leading zero is the tail of a number such as 1,000.
    if not re.fullmatch(r"((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?", number):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not an amount; write it like 1500.75 or 2.5M, with no sign or separators"
        )
    return Decimal(text if number == text else f"{Decimal(number):f}")


def _share(text: str) -> float:
    share = float(_amount(text.removesuffix("%"))) / (100 if text.endswith("%") else 1)
    if share >= 1 and not text.endswith("%"):
        raise argparse.ArgumentTypeError(
            f"{text} would be {share:.0%}; write a percentage with its sign, as in {text}%"
        )
    return share


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, at least 1")
    return int(text)


def _capacities(text: str) -> list[Decimal] | dict[str, Decimal]:
    if "=" not in text:
        return _amounts(text)
    named: dict[str, Decimal] = {}
    for part in text.split(","):
        name, _, amount = map(str.strip, part.rpartition("="))
        if not name:
            raise argparse.ArgumentTypeError(f"{part!r} has no name; name every knapsack, as in Mon=480,Tue=450")
        if name in named:
            raise argparse.ArgumentTypeError(f"two knapsacks are called {name!r}")
        named[name] = _amount(amount)
    return named


def _amounts(text: str) -> list[Decimal]:
    amounts: list[Decimal] = []
    for part in text.split(","):
        amount, times, count = re.sub("[X×]", "x", part).partition("x")
        if times and not (re.fullmatch(r"[1-9]\d{0,8}", count.strip()) and len(amounts) + int(count) <= MAX_KNAPSACKS):
            raise argparse.ArgumentTypeError(
                f"in {part!r}, the count must be a whole number from 1 to {MAX_KNAPSACKS:,}"
            )
        amounts += [_amount(amount)] * int(count or 1)
    return amounts
