"""Why an entry waits, in words that say what to do."""

from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.text.figures import filled
from asplan_gui.text.language import tr


def why_text(entry: Waiting) -> str:
    """One or two short sentences."""
    text = {
        Why.NOT_A_READING: tr("{text:quoted} is not a number. Enter the reading again."),
        Why.MAYBE_NAME: tr("{text:quoted} is not a number. If it is your name, press F9."),
        Why.MAYBE_ITEM_NUMBER: tr(
            "{text:quoted} may only count the item. Add it if it is a reading."
        ),
        Why.MAYBE_READING: tr("{text:quoted} could be a part or a reading. Add it, or press F3."),
        Why.BESIDE_TEXT: tr("{text:quoted} came behind other text. Add it if it is a reading."),
        Why.IN_PIECES: tr("{text:quoted} is a piece of two entries that ran together. Check both."),
        Why.UNFINISHED: tr("{text:quoted} was never ended with Enter. Check that it is whole."),
        Why.ELSEWHERE: tr("{text:quoted} came during something else. Add it if it is a reading."),
        Why.BAD_DETAIL: tr("{text:quoted} was not taken."),
        Why.NO_PLAN: tr("{text:quoted} is no known part. Choose the part first."),
        Why.NO_NUMBER: tr("{text:quoted} looks like a reading. Give the lot number first."),
        Why.NO_NAME: tr("{text:quoted} looks like a reading. Give your name first."),
        Why.LOT_CLOSED: tr("{text:quoted} came after the lot was finished. Scan the next lot."),
        Why.VERDICT_HELD: tr("{text:quoted} came after the sample was complete. Answer the query."),
        Why.NOT_STORED: tr("{text:quoted} is kept, and will be tried again. Do not re-enter it."),
        Why.EARLIER: tr("{text:quoted} was entered earlier. Add it or discard it."),
        Why.NOT_STEADY_OR_NET: tr("{text:quoted} is no steady net value. Send the reading again."),
        Why.GAUGE_FAULT: tr("{text:quoted} is an overload or an error. Measure that item again."),
        Why.OTHER_UNIT: tr("{text:quoted} is in another unit. Adding it converts it."),
        Why.WRONG_UNIT: tr("{text:quoted} is not in the plan's unit. Check the gauge."),
        Why.OTHER_CHANNEL: tr("{text:quoted} is from another gauge than the first reading."),
        Why.NOT_POSITIVE: tr(
            "{text:quoted} is not above zero, as a lognormal plan needs. Measure that item more "
            "finely, or tell the engineer."
        ),
        Why.NO_SIZE: tr("{text:quoted} looks like a reading. Give the lot size first."),
        Why.MAYBE_SIZE: tr(
            "{text:quoted} could be something else. If it is the lot size, press F9."
        ),
        Why.DISCONTINUED: tr("{text:quoted} came while inspection is discontinued."),
        Why.OTHER_CHECK: tr("{text:quoted} looks like another check's reading."),
        Why.NOT_A_COUNT: tr("{text:quoted} is no count of these items, and neither pass nor fail."),
        Why.MAYBE_COUNT: tr("{text:quoted} came among marks. Add it if it counts all the rest."),
        Why.ASKED_BEFORE: tr("{text:quoted} came earlier in this lot, and was not taken."),
        Why.ANOTHER_LOT: tr("{text:quoted} may be another lot's number. Say what it is."),
        Why.SEVERAL_PLANS: tr("{text:quoted} has several plans. Choose one."),
        Why.QUEUED: tr("{text:quoted} waits until the question is answered."),
    }[entry.why]
    return filled(text, {"text": entry.text})
