"""The commands and their options. docs/command-line.md describes them."""

import argparse
import difflib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from asplan_gui import __version__
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import APPROXIMATIONS, Criterion, Method
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.specification import DefectClass, Distribution
from asplan_gui.core.model.standard import TABLED_SEVERITIES
from asplan_gui.records.details import LATER_FIELDS
from asplan_gui.records.dispositions import Disposition

_PROPORTIONS = "Write a quality level or a risk as 2%, 500ppm or a bare fraction, 0.02."
_LOT = "a recorded lot's number, its record's id, or its hold tag's code"
_DEFECTS = "count defects, and not items; 1.5%% then means 1.5 defects per hundred units"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # argparse quotes a misplaced database address, which may contain a password.
        message = re.sub(r"postgres(ql)?://\S+|\w*password\s*=\s*\S+", "…", message)
        raise InputError(f"{message}. See '{self.prog} --help'.")


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """The result's `handler` names the module and the function that carry the command out."""
    parser = _Parser(
        prog="asplan",
        usage="asplan [PLAN]\n       asplan COMMAND ...",
        description="Acceptance sampling by variables. Without a command, the window opens; "
        "with PLAN, it is ready to inspect a lot.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ASPlan {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="asplan")

    def command(
        name: str, handler: str, summary: str, note: str = "", group: Any = commands
    ) -> argparse.ArgumentParser:
        added: argparse.ArgumentParser = group.add_parser(
            name, help=summary, description=summary, epilog=note, allow_abbrev=False
        )
        added.set_defaults(handler=handler)
        added.add_argument("--json", action="store_true", help="print the result as JSON")
        return added

    design = command("design", "plans:design", "Design the best plan", _PROPORTIONS)
    _design_options(design, required=False)
    _claim_options(design)
    design.add_argument(
        "--per-lot",
        action="store_true",
        help="zero acceptance: give each lot the smallest sample for its size, --rql and --beta",
    )
    series = "--rql takes a list, in which FIRST:LAST:STEP stands for a range: 3%,4%,5%:20%:5%."
    table = command("table", "table:table", "Design a plan for each of several RQLs", series)
    _design_options(table, "FILE", "save the table as .csv or .xlsx", required=True)
    _enter_options(command("enter", "plans:enter", "Enter a plan by its constants", _PROPORTIONS))
    _lookup_options(command("lookup", "plans:lookup", "Look a plan up in a standard", _PROPORTIONS))
    _part_options(
        command("part", "plans:part", "Join plans into one part with several characteristics")
    )
    approve = command("approve", "plans:approve", "Approve a plan or its draft")
    approve.add_argument("plan", metavar="PLAN", type=Path)
    approve.add_argument("--by", metavar="NAME", required=True)
    approve.add_argument("--reason", metavar="TEXT", required=True)
    _oc_options(command("oc", "oc:oc", "Compute a plan's OC and ASN", _PROPORTIONS))
    _what_if_options(command("what-if", "what_if:what_if", "Simulate what a plan cannot see"))
    _decide_options(command("decide", "lots:decide", "Decide a lot from its readings"))
    _receive_options(command("receive", "lots:receive", "Say whether to inspect a lot or skip it"))
    _lots_options(command("lots", "supervising:lots", "List the recorded lots"))
    _disposition_options(
        command("disposition", "supervising:disposition", "Say what is done with a rejected lot")
    )
    suppliers = command("suppliers", "supervising:suppliers", "Give the supplier scorecard")
    _filter_options(suppliers)
    suppliers.add_argument("-o", "--output", metavar="FILE", type=Path, help=".pdf, .xlsx or .csv")
    _report_options(command("report", "window:lot_report", "Write a recorded lot's report"))
    _sheet_options(command("sheet", "window:plan_sheet", "Write a plan's sheet"))
    for name, summary in (
        ("backup", "Copy the records to a file"),
        ("restore", "Add a backup's lots"),
    ):
        command(name, f"records:{name}", summary).add_argument("file", metavar="FILE", type=Path)
    commands.choices["restore"].add_argument(
        "--by",
        metavar="NAME",
        help="with people on: the engineer who signs for the backup's people",
    )
    command("repair", "records:repair", "Save all that can be read of damaged records")
    sync = command("sync", "records:sync", "Send to the plant and fetch from it, once")
    sync.add_argument("url", metavar="URL", nargs="?", help="if it is not the one that was joined")
    plant = commands.add_parser("plant", help="Set up shared records on PostgreSQL")
    steps = plant.add_subparsers(metavar="STEP", required=True, prog="asplan plant")
    for name, summary in (("init", "Make the tables"), ("join", "Sync with it from now on")):
        step = command(name, f"records:plant_{name}", summary, group=steps)
        step.add_argument("url", metavar="URL", help="postgresql://USER@HOST/DATABASE")
    steps.choices["init"].add_argument(
        "--engineers-only",
        action=argparse.BooleanOptionalAction,
        help="let only users in the role asplan_engineer publish plans and change people",
    )
    command("leave", "records:plant_join", "Sync no more", group=steps)
    publish = command("publish", "records:plant_publish", "Give all stations a plan", group=steps)
    publish.add_argument("plan", metavar="PLAN", type=Path)
    publish.add_argument("--by", metavar="NAME", default="", help="if not the plan's approver")
    verify = command("verify", "verify:verify", "Recompute reference figures on this computer")
    verify.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, help="save the results")
    command("self-test", "window:self_test", "Design, save, reopen and decide through the window")

    if not argv or (len(argv) == 1 and _names_a_plan(argv[0], list(commands.choices))):
        return argparse.Namespace(handler="window:show", plan=Path(argv[0]) if argv else None)
    arguments, rest = parser.parse_known_args(_with_negative_values_attached(argv))
    # argparse fills an optional list of files too soon, if an option follows the plan.
    if rest and "files" in arguments and not any(word.startswith("-") for word in rest):
        arguments.files = [*arguments.files, *map(Path, rest)]
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if "handler" not in arguments:
        parser.error("a command is needed")
    return arguments


def _names_a_plan(word: str, commands: list[str]) -> bool:
    if word in commands or word.startswith("-"):
        return False
    return Path(word).suffix != "" or not difflib.get_close_matches(word, commands)


def _with_negative_values_attached(argv: Sequence[str]) -> list[str]:
    """argparse takes -1e-3 and -0,5 for options unless they are written --lsl=-0,5."""
    words: list[str] = []
    for word in argv:
        if words and re.fullmatch(r"--[a-z0-9-]+", words[-1]) and re.match(r"-[.,]?[0-9]|-,", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _design_options(parser: argparse.ArgumentParser, *output: str, required: bool) -> None:
    parser.add_argument("kind", choices=[each.value for each in PlanType])
    _requirement_options(parser, required)
    _plan_options(parser, *output)
    group = parser.add_argument_group("method")
    methods = [method.value for method in (Method.EXACT, *APPROXIMATIONS)]
    group.add_argument("--method", choices=methods, default="exact")
    group.add_argument("--minimise", choices=[each.value for each in Criterion], default="max-asn")
    group.add_argument("--equal-sizes", action="store_true", help="samples of one size")
    group = parser.add_argument_group("pass or fail")
    group.add_argument("--attributes", action="store_true", help="count items, and measure none")
    group.add_argument("--defects", action="store_true", help=_DEFECTS)
    group.add_argument("--lot-size", metavar="N", help="design for lots of just this size")
    group.add_argument("--zero-acceptance", action="store_true", help="allow no failure (c = 0)")
    group = parser.add_argument_group("multiple and sequential plans")
    group.add_argument("--stages", metavar="K", help="multiple: the samples, from 3 to 7")
    group.add_argument(
        "--first", metavar="N", help="sequential: the least readings (default: 5; by attributes 1)"
    )
    group.add_argument(
        "--most", metavar="N", help="sequential: the most (default: 1.5 times the single plan's)"
    )


def _claim_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a claim, in place of a requirement")
    group.add_argument("--confidence", metavar="P")
    group.add_argument("--reliability", metavar="P", help="the share that is claimed to conform")
    group.add_argument("--n", metavar="N", help="the readings to take")
    group.add_argument("--ac", metavar="C", help="by attributes: the failures allowed (default: 0)")


def _lookup_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("standard", metavar="mil-std-414|mil-std-105e|TABLE.csv")
    parser.add_argument("--lot-size", metavar="N", required=True)
    parser.add_argument("--aql", metavar="Q", help="one that is tabled, as in 1.0%%")
    parser.add_argument("--level", metavar="L", help="default: IV for 414, II for 105E")
    parser.add_argument("--severity", choices=[each.value for each in TABLED_SEVERITIES])
    parser.add_argument("--defects", action="store_true", help=_DEFECTS)
    parser.add_argument(
        "--alternatives", action="store_true", help="design plans that protect as well"
    )
    _plan_options(parser)


def _part_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plans", metavar="PLAN", type=Path, nargs="+")
    parser.add_argument("--part", metavar="TEXT", required=True)
    parser.add_argument("--revision", metavar="TEXT")
    parser.add_argument("--approver", metavar="TEXT")
    parser.add_argument(
        "--share-alpha", metavar="P", help="re-design for this risk to the whole lot"
    )
    _receiving_options(parser)
    parser.add_argument("-o", "--output", metavar="PLAN", type=Path, required=True)


def _enter_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--n", required=True, metavar="N,N,...", help="each stage's sample size")
    parser.add_argument("--k", metavar="K", help="single plan: accept if Q >= K")
    parser.add_argument("--m", metavar="Q", help="single plan: the largest estimate that accepts")
    parser.add_argument("--kr1", metavar="K", help="first sample: reject if Q < K")
    parser.add_argument("--ka", metavar="K", help="first sample: accept if Q >= K")
    parser.add_argument("--kr2", metavar="K", help="both samples together: accept if Q >= K")
    parser.add_argument("--correction", metavar="A", help="zero-bounded plan: its constant a")
    for name, rule in (("accept", "accept if Q >= K"), ("reject", "reject if Q < K")):
        lists = f"each stage: {rule}, or 'none'. After one N, each stage is one more reading"
        parser.add_argument(f"--k-{name}", metavar="K,K,...", help=lists)
    for name, letter, rule in (("ac", "C", "accept up to"), ("re", "R", "reject from")):
        lists = f"by attributes, each stage: {rule} this count so far, or 'none'"
        parser.add_argument(f"--{name}", metavar=f"{letter},{letter},...", help=lists)
    parser.add_argument("--defects", action="store_true", help=_DEFECTS)
    parser.add_argument(
        "--per-lot",
        action="store_true",
        help="--n is a rule for each lot, which allows no failure: all, 20 or 10%%",
    )
    parser.add_argument("--lot-size", metavar="N", help="by attributes: for lots of just this size")
    _requirement_options(parser, required=False)
    _plan_options(parser)


def _oc_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path)
    parser.add_argument("--p", required=True, metavar="Q,Q,...", help="fractions nonconforming")
    parser.add_argument("--check", metavar="NAME", help="which of a part's characteristics")
    parser.add_argument("--lot-size", metavar="N", help="add AOQ and ATI for lots of this size")
    parser.add_argument(
        "--split", metavar="F", help="two limits: the share of nonconforming items below the lower"
    )


def _what_if_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path)
    parser.add_argument("--check", metavar="NAME", help="which of a part's characteristics")
    group = parser.add_argument_group("the size of each departure")
    group.add_argument("--skew", metavar="S", help="sigma of the lot's logarithms (default: 0.25)")
    group.add_argument("--tails", metavar="DF", help="degrees of freedom of t (default: 5)")
    group.add_argument("--strays", metavar="D", help="their distance in sigma (default: 20)")
    for name, what, usual in (("noise", "sigma", 30), ("step", "step", 50), ("bias", "bias", 30)):
        about = f"the gauge's {what}, as a share of the lot's sigma (default: {usual}%%)"
        group.add_argument(f"--{name}", metavar="P", help=about)


def _decide_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path)
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="*",
        help="text, a workbook, Q-DAS or QIF; several make one sample",
    )
    parser.add_argument(
        "--nonconforming",
        metavar="[NAME=]COUNT",
        action="append",
        default=[],
        help="the count of failures or defects; for several samples, COUNT,COUNT,...",
    )
    parser.add_argument(
        "--check", metavar="NAME", help="the characteristic of files that name none"
    )
    parser.add_argument("--strict", action="store_true", help="fail if any reading is queried")
    group = parser.add_argument_group("where the file can be read in more than one way")
    group.add_argument("--sheet", metavar="NAME")
    which = group.add_mutually_exclusive_group()
    which.add_argument("--column", metavar="NAME", help="its heading or its letter")
    which.add_argument("--block", choices=["rows", "columns"], help="every column, in this order")
    group.add_argument("--rows", metavar="FIRST-LAST", help="the rows that hold the readings")
    group.add_argument("--cells", metavar="B2:F9", help="the range that holds them")
    group.add_argument("--drop", metavar="ROW,ROW-ROW", help="rows to leave out")
    group.add_argument("--characteristic", metavar="NAME", help="the file's name for the plan's")
    group.add_argument("--convert", action="store_true", help="convert to the plan's unit")
    group.add_argument("--decimal-mark", choices=["point", "comma"])
    group = parser.add_argument_group("recording")
    group.add_argument("--record", action="store_true", help="keep the lot in the records")
    group.add_argument("--lot", metavar="ID")
    group.add_argument("--inspector", metavar="NAME")
    _detail_options(group)
    group.add_argument("--retest", metavar="REASON", help="why a rejected lot is inspected again")
    severities = [each.value for each in TABLED_SEVERITIES]
    group.add_argument("--switch", choices=severities, help="sign for another severity")
    group.add_argument(
        "--by", metavar="NAME", help="who signs for that, a retest or an overdue gauge"
    )
    group.add_argument("--reason", metavar="TEXT", help="and why")


def _receive_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path)
    parser.add_argument("--lot", metavar="ID", required=True)
    parser.add_argument("--inspector", metavar="NAME", required=True)
    _detail_options(parser)


def _detail_options(group: Any) -> None:
    group.add_argument("--supplier", metavar="NAME")
    group.add_argument("--lot-size", metavar="N")
    for name in ("note", *LATER_FIELDS):
        group.add_argument(f"--{name.replace('_', '-')}", metavar="TEXT")
    group.add_argument(
        "--detail", metavar="NAME=TEXT", action="append", help="one of the plant's own details"
    )


def _filter_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--since", metavar="DATE", help="the first day, as in 2026-03-01")
    parser.add_argument("--until", metavar="DATE", help="the last day")
    for name in ("part", "supplier"):
        parser.add_argument(f"--{name}", metavar="NAME")
    parser.add_argument("--search", metavar="TEXT", help="words to find among the lots' details")


def _lots_options(parser: argparse.ArgumentParser) -> None:
    _filter_options(parser)
    parser.add_argument("--status", help="accept, reject, next_sample, open, skipped or void")
    parser.add_argument(
        "--awaiting-disposition", action="store_true", help="only rejected lots that have none"
    )


def _disposition_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lot", metavar="LOT", help=_LOT)
    parser.add_argument("disposition", choices=[each.value for each in Disposition])
    parser.add_argument("--by", metavar="NAME", required=True)
    parser.add_argument("--reason", metavar="TEXT", required=True)
    parser.add_argument("--quantity", metavar="N", help="returned, scrapped or used as is")
    for name in ("good", "scrapped"):
        parser.add_argument(f"--{name}", metavar="N", help="after sorting or rework")
    parser.add_argument("--nonconformance", metavar="TEXT", help="the number of its report")


def _receiving_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("receiving")
    group.add_argument(
        "--skip-lot",
        metavar="I:F[,F]",
        help="after I accepted lots in a row, inspect only the share F: 10:1/4 or 10:1/2,1/4",
    )
    group.add_argument("--defect-codes", metavar="'CODE MEANING,...'", help="for failed items")
    group.add_argument(
        "--label-numbers", metavar="TEXT,...", help="what suppliers' labels call the part"
    )


def _report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lot", metavar="LOT", help=_LOT)
    parser.add_argument("--hold-tag", action="store_true", help="a rejected lot's tag instead")
    parser.add_argument(
        "--paper", choices=["a4", "letter", "label"], help="a hold tag's label is 100 x 150 mm"
    )
    parser.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, required=True)


def _sheet_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path)
    parser.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, required=True)


def _requirement_options(parser: argparse.ArgumentParser, required: bool) -> None:
    group = parser.add_argument_group("requirement")
    group.add_argument("--aql", required=required, metavar="Q", help="acceptable quality level")
    group.add_argument("--rql", required=required, metavar="Q", help="rejectable quality level")
    group.add_argument("--alpha", metavar="P", help="producer's risk (default: 5%%)")
    group.add_argument("--beta", metavar="P", help="consumer's risk (default: 10%%)")


def _plan_options(
    parser: argparse.ArgumentParser, output: str = "PLAN", purpose: str = "save the plan file"
) -> None:
    group = parser.add_argument_group("specification")
    group.add_argument("--lsl", metavar="X", help="lower specification limit")
    group.add_argument("--usl", metavar="X", help="upper specification limit")
    group.add_argument("--sigma", metavar="S", help="the process's standard deviation, if known")
    group.add_argument(
        "--distribution",
        choices=[each.value for each in Distribution],
        help="zero-bounded is for flatness, runout and position; if lognormal, --sigma is of the "
        "logarithms",
    )
    group.add_argument(
        "--reject-outside", action="store_true", help="also reject for any item outside the limits"
    )
    group.add_argument(
        "--gauge-ratio",
        metavar="G",
        help="the most that the gauge's deviation can be, as a share of the lot's",
    )
    for name in ("part", "characteristic", "unit", "revision", "approver", "instruction"):
        group.add_argument(f"--{name}", metavar="TEXT", default="")
    group.add_argument(
        "--machine-name",
        metavar="TEXT",
        default="",
        help="what a measuring machine's files call the characteristic",
    )
    group.add_argument("--plausible-min", metavar="X", help="query any reading below this")
    group.add_argument("--plausible-max", metavar="X", help="query any reading above this")
    if output == "PLAN":
        group.add_argument("--defect-class", choices=[each.value for each in DefectClass])
        group.add_argument(
            "--visual", action="store_true", help="one class of a visual inspection of one sample"
        )
        _receiving_options(parser)
    parser.add_argument("-o", "--output", metavar=output, type=Path, help=purpose)
