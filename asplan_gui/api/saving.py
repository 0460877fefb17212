"""Joining plans into a part, and saving, approving and loading plan files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from asplan_gui.api.values import (
    File,
    Number,
    Part,
    Plan,
    exact_part,
    exact_plan,
    public,
    public_part,
)
from asplan_gui.core.model import part as model
from asplan_gui.core.plans.summary import summarise
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.revisions import save_with_revisions
from asplan_gui.records.events import Role
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import (
    assembled,
)
from asplan_gui.services.design.saving import approve_file


def part(
    plans: Iterable[Plan],
    *,
    part: str,
    revision: str = "1",
    approver: str = "",
    share_alpha: Number | None = None,
    skip_lot: str | None = None,
    defect_codes: Iterable[str] = (),
    label_numbers: Iterable[str] = (),
) -> Part:
    """Join plans into one part, each lot of which has one verdict.

    Parameters
    ----------
    plans : sequence of Plan
        Up to 200, each with a `characteristic` of its own.
    part, revision, approver : str
        The part's name, its revision and who approved that.
    share_alpha : number, optional
        Redesign the characteristics' plans so that the whole lot's producer's risk is at most this.
    skip_lot, defect_codes, label_numbers : optional
        As for `design`. By default the part keeps the plans' own, and a skip-lot that all have.

    Returns
    -------
    Part

    Examples
    --------
    >>> bore = design("single", aql="1%", rql="8%", usl=12.1, characteristic="bore")
    >>> burrs = enter(n=20, ac=0, characteristic="burrs")
    >>> len(part([bore, burrs], part="Bush").characteristics)
    2
    """
    options = Options(locals(), in_shell=False)
    parts = [model.Part((exact_plan(each),), each._exact.header) for each in plans]
    return public_part(assembled(parts, options))


def save(plan: Plan | Part, path: File) -> None:
    """Write a plan file. The old file, if any, is replaced only once the new one is complete.

    Parameters
    ----------
    plan : Plan or Part
    path : str or path
        By custom, it ends with ``.asplan``.

    Raises
    ------
    StorageError
        If the file cannot be written.

    Examples
    --------
    >>> save(enter(n=5, k=1.53, usl=209), "oven.asplan")
    >>> load("oven.asplan").usl
    209.0
    """
    save_with_revisions(exact_part(plan), Path(path))


def approve(path: File, *, by: str, reason: str, password: str | None = None) -> Any:
    """Approve exactly what a plan file holds, so that the bench uses it.

    Parameters
    ----------
    path : str or path
    by, reason : str
        Who approves it, and why.
    password : str, optional
        Needed once people are turned on. By default, the variable ``ASPLAN_PASSWORD``.

    Returns
    -------
    Plan or Part

    Examples
    --------
    >>> save(enter(n=5, k=1.53, usl=209, part="Kiln"), "kiln.asplan")
    >>> approve("kiln.asplan", by="QE", reason="First issue").approver
    'QE'
    """
    options = Options(locals(), in_shell=False)
    approve_file(Path(path), options.signature(Role.ENGINEER, str(by), str(reason)))
    return load(path)


def load(path: File) -> Any:
    """Open a plan file, and recompute its figures.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Plan or Part
        A part, if the file has several characteristics.

    Raises
    ------
    InputError
        If the file is missing, damaged or from a newer ASPlan.

    Examples
    --------
    >>> plan = design("double", aql=0.02, rql=0.10, usl=74.03)
    >>> save(plan, "ring.asplan")
    >>> load("ring.asplan") == plan
    True
    """
    opened = open_part(Path(path))
    return (
        public_part(opened)
        if opened.has_several
        else public(summarise(opened.characteristics[0]), opened.header)
    )
