"""The command `verify`."""

from argparse import Namespace

from asplan_gui.cli.output import aligned, report
from asplan_gui.cli.window import write_verification
from asplan_gui.services.commands import verification


def verify(arguments: Namespace) -> int:
    """Recompute the reference figures. The status is 1 if any is wrong."""
    findings = verification.verify()
    if arguments.output is not None:
        write_verification(findings, arguments.output)
    passed = all(finding.passed for finding in findings)
    data = {
        "passed": passed,
        "figures": [vars(each) | {"passed": each.passed} for each in findings],
    }
    rows = aligned([verification.headings(), *(finding.cells for finding in findings)])
    report(arguments.json, data, [*rows, verification.conclusion(findings)])
    return 0 if passed else 1
