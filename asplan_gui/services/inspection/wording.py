"""The bench's sentences: its queries, its buttons and its news."""

from collections.abc import Sequence
from datetime import datetime

from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.receiving import DefectCode
from asplan_gui.gauges.lines import parse_line, status_text
from asplan_gui.records.details import Details, detail_name
from asplan_gui.records.register import Gauge, Register
from asplan_gui.services.inspection.classify import Meaning
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import THE_PLAN, QueryCause, Vouch
from asplan_gui.services.inspection.lots import BenchLot
from asplan_gui.services.inspection.queries import LotQuery
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.services.records.history import local_time, status_name
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import local, tr, trn

_LONGEST_ON_A_BUTTON = 14


def place_of(cell: Cell, sheet: Sheet) -> str:
    """Where in the grid a cell is, or for a loose one where it came."""
    if cell.column is None:
        earlier = (
            c for c in reversed(sheet.cells) if c.reading and c.result.number <= cell.result.number
        )
        before = next(earlier, None)
        if before is None:
            return tr("before the first item")
        return tr("after item {number}").format(
            number=before.item + (before.reading.items if before.reading else 1)
        )
    if len(sheet.columns) == 1:
        return tr("item {number}").format(number=cell.item + 1)
    name = sheet.columns[cell.column].plan.specification.characteristic
    return tr("{name} of item {number}").format(name=name, number=cell.item + 1)


def entry_query_text(query: LotQuery, sheet: Sheet) -> str:
    """Names the entry in question, and says what is wrong with it."""
    cell, count, cause = query.cells[0], len(query.cells), query.cause
    text = _templates()[cause]
    if cause is QueryCause.SURPLUS and count > 1:
        text = trn(
            "The sample was complete, and {count} more reading came, beginning with {text}.",
            "The sample was complete, and {count} more readings came, beginning with {text}.",
            "count",
        )
    elif cause is QueryCause.EARLIER and count > 1:
        text = trn(
            "{count} reading, {text}, is not in the sample yet. Is it this lot's?",
            "{count} readings, from {text} on, are not in the sample yet. Are they this lot's?",
            "count",
        )
    elif cause is QueryCause.EARLIER and cell.result.note:
        text = tr("This lot was put on hold at another station, because of {text}.")
    elif cause is QueryCause.LOT_BEFORE and cell in sheet.cells:
        text = tr("Lot {lot} was left unfinished. Is {text} one of its readings?")
    elif cause is QueryCause.AGAIN and cell.reading is None:
        text = tr("The next reading fills the gap ({place}).")
    return text.format(
        text=quoted(cell.result.text),
        place=place_of(cell, sheet) if cell in sheet.cells else "",
        count=count,
        lot=query.other or sheet.details.lot,
        beside=quoted(cell.result.note),
        why=cell.result.note,
        digits=len(cell.result.text),
    )


def _templates() -> dict[QueryCause, str]:
    return {
        QueryCause.GARBLED: tr("{text} ({place}) is not a number. Was it an item's reading?"),
        QueryCause.TEXT: tr(
            "{text} ({place}) is no reading, and no lot, name or part that is known here."
        ),
        QueryCause.GAUGE_FAULT: tr(
            "The gauge sent {text} ({place}), which is an overload or an error."
        ),
        QueryCause.UNFINISHED: tr("{text} ({place}) may be only a part of a reading."),
        QueryCause.MAYBE_READING: tr(
            "{text} ({place}) may not be a reading of this lot. Is it one?"
        ),
        QueryCause.MAYBE_LOT: trn(
            "Is {text} a lot number or a reading? If it is a lot number, ASPlan will from now on "
            "expect lot numbers of {digits} digit.",
            "Is {text} a lot number or a reading? If it is a lot number, ASPlan will from now on "
            "expect lot numbers of {digits} digits.",
            "digits",
        ),
        QueryCause.MAYBE_NAME: tr(
            "{text} came where a name may be given. Is it your name or badge?"
        ),
        QueryCause.MAYBE_SIZE: tr("Is {text} the number of items in the lot?"),
        QueryCause.STRAY_LABEL: tr(
            "{text} was scanned just before this lot's label, and is not known here. Check that "
            "the part at the top is the right one."
        ),
        QueryCause.TWO_LABELS: tr(
            "The label {text} was scanned, and then the label of lot {lot}. Which lot is in front "
            "of you?"
        ),
        QueryCause.SERIAL_TWICE: tr("The item {text} is in this sample already."),
        QueryCause.EARLIER: tr("{text} was entered earlier, and is not in the sample. What is it?"),
        QueryCause.FILE: tr("The file {text} has not been taken. {why}"),
        QueryCause.LABEL_UNCLEAR: tr(
            "The scanner sent this label without its separators, so it is unclear where each "
            "field ends. Compare with the printed text: which is right?"
        ),
        QueryCause.CODE_ALONE: tr(
            "{text} ({place}) is a defect code, but no failed item lacks one. Fail the item first."
        ),
        QueryCause.BEYOND_SAMPLE: tr(
            "A defect, {text}, was found beyond its class's sample, so the plan does not count "
            "it. Set the item aside, and tell your supervisor."
        ),
        QueryCause.SKIPPED: tr(
            "Lot {lot} was to be skipped, and {text} came all the same. Are you inspecting it?"
        ),
        QueryCause.OTHER_UNIT: tr("{text} ({place}) is in another unit than the plan. Convert it?"),
        QueryCause.WRONG_UNIT: tr(
            "{text} ({place}) is not in the plan's unit, and cannot safely be converted. Set the "
            "gauge to the plan's unit."
        ),
        QueryCause.OTHER_GAUGE: tr(
            "{text} ({place}) is from another gauge than the first reading, or was not steady."
        ),
        QueryCause.NOT_POSITIVE: tr(
            "{text} ({place}) is not above zero, as a lognormal plan needs. Measure that item more "
            "finely, or tell the engineer."
        ),
        QueryCause.NOT_A_COUNT: tr(
            "{text} is more than the number of items that are left to inspect."
        ),
        QueryCause.NO_MARKS: tr(
            "The key for {text} was pressed ({place}), but nothing on this part is marked so."
        ),
        QueryCause.SHIFTED: tr(
            "{text} ({place}) looks like a reading of another column. One may have been skipped "
            "or doubled."
        ),
        QueryCause.TEXT_BESIDE: tr("{text} ({place}) came with {beside} after it. Is it right?"),
        QueryCause.AGAIN: tr("The next reading takes the place of {text} ({place})."),
        QueryCause.REPEATED: tr("{text} came twice at once ({place}). Was it sent twice?"),
        QueryCause.CUT_SHORT: tr(
            "{text} ({place}) has fewer decimals than the gauge's other readings. Was it cut off?"
        ),
        QueryCause.NO_READING: tr("The item {text} was scanned, but has no reading."),
        QueryCause.SURPLUS: tr(
            "The lot has one entry too many. The sample had no room for {text}."
        ),
        QueryCause.SHORT: tr(
            "This lot was left in the middle of a sample, after {text}. If a reading was skipped, "
            "the later ones are in the wrong columns."
        ),
        QueryCause.LOT_BEFORE: tr(
            "{text} came just before this lot's label, and was too many for lot {lot}. Is it "
            "this lot's?"
        ),
        QueryCause.NAMED_LATE: tr(
            "The readings from {text} on came before the label. Are they lot {lot}'s?"
        ),
    }


def action_name(action: Action) -> str:
    """An action's label on a menu or a button."""
    return {
        Action.REMOVE: tr("Remove"),
        Action.AGAIN: tr("Measure again"),
        Action.INSERT: tr("Insert a missed reading"),
        Action.NEXT_LOT: tr("Next lot starts here"),
        Action.RIGHT: tr("It is right"),
        Action.START_AGAIN: tr("Measure the sample again"),
        Action.OTHER_LOT: tr("They are another lot's"),
        Action.AS_LOT: tr("It is a lot number"),
        Action.AS_NAME: tr("It is my name"),
        Action.AS_SIZE: tr("It is the lot size"),
        Action.INSPECT_ANYWAY: tr("Inspect it anyway"),
        Action.CHOOSE_PART: tr("Choose a part…"),
        Action.OPEN_PLAN: tr("Open a plan file…"),
        Action.PRACTISE: tr("Practise on the example"),
        Action.RENUMBER: tr("Correct the lot number…"),
        Action.RETEST: tr("Inspect it again…"),
        Action.OTHER_GAUGE: tr("Name another gauge…"),
        Action.KEEP_GAUGE: tr("Use it anyway…"),
        Action.RESUME: tr("Resume after corrective action…"),
        Action.HOLD_TAG: tr("Hold tag…"),
        Action.DISPOSITION: tr("Disposition…"),
        Action.TRY_AGAIN: tr("Try again"),
        Action.TAKE_FILE: tr("Take it as an item…"),
    }[action]


def repair_name(repair: Repair) -> str:
    """A repair's label on a query's button."""
    action, count = repair.action, len(repair.cells)
    text = repair.cells[0].result.text[:_LONGEST_ON_A_BUTTON] if count else ""
    step = repair.steps[0] if repair.steps else None
    if action is Action.REMOVE:
        if count > 1:
            return tr("Remove these {count}").format(count=count)
        if count and repair.cells[0].cause is QueryCause.FILE:
            return tr("Leave the file out")
        if count and repair.cells[0].cause is QueryCause.LABEL_UNCLEAR:
            return tr("Neither: I will type it")
        if count and repair.cells[0].cause is QueryCause.BEYOND_SAMPLE:
            return tr("The item is set aside")
        return tr("Remove {text}").format(text=text) if text else tr("Close the gap")
    if action is Action.THIS_LOT or (count and repair.cells[0].cause is QueryCause.TWO_LABELS):
        return tr("This is lot {lot}").format(lot=repair.text[:_LONGEST_ON_A_BUTTON])
    if action is Action.AS_LABEL:
        return repair.text
    if action is Action.USE_VALUE:
        return tr("Use {value}").format(value=local(repair.text))
    if action is Action.MOVE:
        name = (
            trn("Move {count} reading to {lot}", "Move {count} readings to {lot}", "count")
            if repair.text
            else tr("Next lot starts here")
        )
        return name.format(count=count, lot=repair.text[:_LONGEST_ON_A_BUTTON])
    if action is not Action.RIGHT:
        return action_name(action)
    if not isinstance(step, Vouch):
        return tr("Keep {text}").format(text=text)
    names = {
        QueryCause.OTHER_UNIT: tr("Convert"),
        QueryCause.LOT_BEFORE: tr("This lot is right as it is"),
        QueryCause.SHORT: tr("None was skipped"),
        QueryCause.NAMED_LATE: tr("They are this lot's"),
        QueryCause.REPEATED: tr("They are two items"),
    }
    names |= dict.fromkeys(
        (QueryCause.MAYBE_LOT, QueryCause.MAYBE_NAME, QueryCause.MAYBE_SIZE), tr("It is a reading")
    )
    usual = tr("{text} is right").format(text=text) if count == 1 else tr("They are right")
    return tr("This plan is right") if step.ids == (THE_PLAN,) else names.get(step.cause, usual)


def repair_title(repair: Repair) -> str:
    """A repair's label with its entry's text, for a signature, the record and Undo."""
    name, text = repair_name(repair), repair.cells[0].result.text if len(repair.cells) == 1 else ""
    return name if text[:_LONGEST_ON_A_BUTTON] in name else f"{name}: {quoted(text)}"


def note_news(meaning: Meaning, text: str) -> tuple[str, bool]:
    """The message for an entry that changes nothing, and whether it needs a look."""
    if meaning is Meaning.NO_SUCH_PART:
        return tr("{text} is no known part. Choose one with F3.").format(text=quoted(text)), True
    if meaning is Meaning.UNSTEADY:
        return tr("{text} is not steady. Send the reading again.").format(text=quoted(text)), True
    if meaning is Meaning.NOTHING_NEW:
        return "", False
    if (line := parse_line(text)) is None:
        return tr("{text} was left half typed, and is not used.").format(text=quoted(text)), False
    news = tr("{text} is not used: {kind}.")
    return news.format(text=quoted(text), kind=status_text(line.status)), False


def detail_news(name: str, text: str) -> str:
    """For example, "Inspector: Ann"."""
    return f"{detail_name(name)}: {text or '–'}"


def unlisted_gauges(details: Details, register: Register) -> str:
    """A warning if the plant lists its gauges, and the lot names another."""
    listed = {each.key for each in register.active(Gauge)}
    others = [name for name in details.gauges if listed and name_key(name) not in listed]
    text = tr("{name} is not on the list of gauges, so its calibration cannot be checked.")
    return text.format(name=quoted(others[0])) if others else ""


def code_choices(codes: Sequence[DefectCode]) -> str:
    """The message after a failed item, with the key for each of the first codes."""
    keyed = (f"Alt+{at} {each.meaning or each.code}" for at, each in enumerate(codes[:9], 1))
    return tr("Defect code, if you wish: {choices}").format(choices=", ".join(keyed))


def unreadable_label() -> str:
    """The message for a supplier's label that cannot be read."""
    return tr(
        "That label cannot be read. Choose the part with F3, and type the lot number. The scanner "
        "may be dropping the label's separators."
    )


def verdict_news(lot: BenchLot) -> str:
    """The message for a lot that got its verdict while another is on show."""
    return tr("Lot {lot}: {status}.").format(
        lot=lot.sheet.details.lot, status=status_name(lot.status)
    )


def parked_news(lot: BenchLot) -> str:
    """The message for a lot that leaves the screen unfinished."""
    if not lot.sheet.details.lot:
        return tr("The readings without a lot number are under Open lots.")
    text = tr("Lot {lot} is not finished. You will find it under Open lots.")
    return text.format(lot=lot.sheet.details.lot)


def unsettled_state(lot: BenchLot) -> str:
    """The state to list for a lot that needs attention which its record does not show."""
    is_recorded = lot.is_stored and not lot.trouble
    return tr("Rejected, with a query") if is_recorded else tr("Not in the records yet")


def open_lot_name(lot: str, part: str, state: str, time: datetime | None = None) -> str:
    """A lot's line in the list of open lots."""
    pieces = (lot or tr("(no number)"), part, state, local_time(time) if time else "")
    return " · ".join(piece[:40] for piece in pieces if piece)


def lack_text(lot: BenchLot) -> str:
    """Why the lot cannot take a file, or a signed act."""
    if lot.record is None:
        return tr("Choose a part first.")
    if lot.trouble:
        return lot.trouble
    if not (lot.is_practice or lot.sheet.details.is_complete):
        return tr("Give the lot number and your name first.")
    if lot.needs_size:
        return tr("Give the lot size first.")
    return tr("Answer the query first.") if lot.query else tr("Inspection is discontinued.")
