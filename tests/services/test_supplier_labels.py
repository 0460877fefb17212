"""Suppliers' labels: what each scan says, and which lot it leads to. The numbers are invented."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asplan_gui.core.model.receiving import Receiving
from asplan_gui.gauges.supplier_labels import SupplierLabel, readings_of
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status
from asplan_gui.services.inspection import corrections, opening
from tests.builders import part_of, single

GTIN, GLN = "09506000134352", "9506000000008"
PIN = part_of("Pin", single(3, 1, usl="10.05"), receiving=Receiving(label_numbers=(GTIN[1:],)))
CAP = part_of("4711-A", single(3, 1, usl="10.05"))
GOOD = ["10.011", "9.995", "10.002"]
WHOLE = SupplierLabel((GTIN,), "AB-7", 500, GLN, "PO9")
ISO = "[)>\x1e06\x1dP{part}\x1d1PX1\x1dQ0250\x1d1T{lot}\x1dVACME\x1dK4500\x1d9D2641\x1e\x04"


@pytest.mark.parametrize(
    ("text", "separator", "label"),
    [
        (f"]C102{GTIN}412{GLN}37500\x1d400PO9\x1d10AB-7", "", WHOLE),
        (f"]d201{GTIN}412{GLN}30500|400PO9|10AB-7", "|", WHOLE),
        (f"(02){GTIN}(37)500(10)AB-7(400)PO9(412){GLN}", "", WHOLE),
        (f"01{GTIN}1727013110AB-7", "", SupplierLabel((GTIN,), "AB-7")),
        (f"02{GTIN}375010AB", "", SupplierLabel((GTIN,), "AB", 50)),
        (f"[)>\x1e05\x1d01{GTIN}\x1d10AB-7\x1e\x04", "", SupplierLabel((GTIN,), "AB-7")),
        (ISO.format(part="A", lot="7"), "", SupplierLabel(("A", "X1"), "7", 250, "ACME", "4500")),
        ("]d1[)>06~P7~1TA B", "~", SupplierLabel(("7",), "A B")),
    ],
)
def test_one_scan_gives_all_that_it_holds(text, separator, label):
    assert readings_of(text, separator) == [label]


@pytest.mark.parametrize(
    "text",
    ["10ABC", "1T77", "P100", "(7)", "(12)x", "0101", f"01{GTIN}", f"01{GTIN[:-1]}310A", "9.5"],
)
def test_a_plain_lot_number_is_no_label(text):
    assert readings_of(text) is None


@given(
    st.sampled_from(["]C1", "[)>", f"01{GTIN}", "("]), st.text("0123710A)(\x1d\x1e٣", max_size=60)
)
def test_any_scan_is_read_or_refused(start, rest):
    for label in readings_of(start + rest) or ():
        assert Details(**label.details).lot == label.lot


@pytest.fixture
def bench(shift):
    for plan in (CAP, PIN):
        shift.open(plan)
    shift.enter("L-1", "Ann", GOOD[0])
    return shift


def shown(shift):
    record = shift.bench.record
    return record and record.part.name, shift.bench.sheet.details


def test_a_label_for_another_part_begins_its_own_lot_even_with_the_same_number(bench):
    bench.enter(ISO.format(part="4711-a", lot="L-1"), *GOOD)
    details = Details("L-1", "Ann", "ACME", 250, purchase_order="4500")
    assert shown(bench) == ("4711-A", details)
    assert [(x.part.name, len(x.values), x.status) for x in bench.records] == [
        ("Pin", 1, Status.OPEN),
        ("4711-A", 3, Status.ACCEPT),
    ]


@pytest.mark.parametrize(
    ("label", "news", "lot"),
    [
        (ISO.format(part="9", lot="L-1"), "no known part", "L-1"),
        ("[)>06P9Q51TL", "cannot be read", ""),
    ],
)
def test_an_unknown_or_unreadable_label_takes_no_reading_into_the_open_lot(bench, label, news, lot):
    bench.enter(label)
    assert (news in bench.bench.news.text, bench.banner.headline) == (True, "Which part?")
    bench.enter(*GOOD)
    assert [len(each.values) for each in bench.records] == [1]
    bench.do(opening.choose_part, bench.save(CAP))
    assert (bench.bench.sheet.details.lot, len(bench.bench.sheet.cells)) == (lot, 3)


def test_another_box_of_the_open_lot_changes_nothing_and_undo_takes_a_whole_label_back(bench):
    bench.enter(f"]C102{GTIN}37500\x1d10L-2", GOOD[0], f"]C102{GTIN}3720\x1d10L-2", *GOOD[1:])
    assert (shown(bench), bench.statuses["L-2"]) == (
        ("Pin", Details("L-2", "Ann", size=500)),
        "accept",
    )
    bench.enter(ISO.format(part="4711-A", lot="L-3"))
    bench.do(corrections.undo)
    assert shown(bench) == ("Pin", Details("L-2", "Ann", size=500))


@pytest.mark.parametrize(
    ("answer", "lot", "size"), [("B-53750", "B-53750", None), ("· 50", "B-5", 50)]
)
def test_dropped_separators_hold_the_lot_until_a_reading_is_chosen(bench, answer, lot, size):
    bench.enter(f"02{GTIN}10B-53750", *GOOD)
    assert (bench.bench.lot.status, "without its separators" in bench.banner.reason) == (
        "held",
        True,
    )
    bench.answer(answer)
    assert (bench.bench.sheet.details.size, bench.statuses[lot]) == (size, Status.ACCEPT)
    bench.enter(f"02{GTIN}10B-63750")
    assert bench.banner.is_query is (size is not None)
    assert bench.bench.sheet.details.lot == lot.replace("B-5", "B-6")


def test_a_scanner_that_has_sent_a_separator_is_trusted(bench):
    bench.enter(f"02{GTIN}3720\x1d10L-2", *GOOD, f"02{GTIN}10B-53750")
    assert (bench.bench.sheet.details.lot, bench.bench.lot.query) == ("B-53750", None)


@pytest.mark.parametrize("order", ["PQVKT", "TPQVK", "QVPTK", "PTKVQ"])
def test_separate_codes_fill_one_lot_in_any_order(bench, order):
    bench.bench.station.remember(reads_separate_codes=True)
    bench.enter(*GOOD[1:])
    for lot, size in (("B77", 40), ("B78", 90)):
        codes = {"P": "P4711-A", "Q": f"Q{size}", "V": "VACME", "K": f"K45{size}", "T": f"1T{lot}"}
        bench.enter(*map(codes.get, order), *GOOD)
        details = Details(lot, "Ann", "ACME", size, purchase_order=f"45{size}")
        assert (shown(bench), bench.statuses[lot]) == (("4711-A", details), Status.ACCEPT)
    assert bench.records[0].details == Details("L-1", "Ann")


@pytest.mark.parametrize("lot", ["P2026-01", "1T55", "Q17", "V8-1", "K1001"])
def test_a_plain_lot_number_with_such_a_letter_stays_as_it_is(bench, lot):
    bench.enter(*GOOD[1:], lot, *GOOD)
    bench.bench.station.remember(reads_separate_codes=True)
    bench.enter(following := lot[:-1] + "2", "Kim")
    assert shown(bench) == (
        "Pin",
        replace(bench.records[1].details, lot=following, inspector="Kim"),
    )
    assert bench.statuses[lot] is Status.ACCEPT


def test_a_separate_code_in_mid_lot_never_changes_that_lot(bench):
    bench.bench.station.remember(reads_separate_codes=True)
    bench.enter("Q90", "P999", *GOOD)
    assert [(x.details, len(x.values)) for x in bench.records] == [(Details("L-1", "Ann"), 1)]


def test_of_two_labels_in_a_row_the_chosen_one_gives_every_detail(bench):
    bench.enter(*GOOD[1:], f"]C102{GTIN}37500\x1d10L-2", f"]C102{GTIN}400PO9\x1d10L-3")
    bench.answer("L-2")
    assert shown(bench) == ("Pin", Details("L-2", "Ann", size=500))


@pytest.mark.parametrize("is_on_show", [True, False])
@pytest.mark.parametrize("other", ["VNEWCO", "VACME\x1dK9"])
def test_another_suppliers_or_orders_lot_of_the_same_number_is_another_lot(
    bench, is_on_show, other
):
    bench.enter(
        *GOOD[1:], ISO.format(part="Pin", lot="26-41"), GOOD[0], *["L-2"] * (not is_on_show)
    )
    bench.enter(f"[)>\x1e06\x1dPPin\x1d1T26-41\x1d{other}", *GOOD[1:])
    assert [len(each.values) for each in bench.records] == [3, 1, 2]


@pytest.mark.parametrize(("own", "part"), [("4711-A", "4711-A"), ("Unknown", None)])
def test_a_suppliers_own_number_is_not_taken_for_another_parts_name(bench, own, part):
    bench.enter(f"[)>\x1e06\x1dP{own}\x1d1PPin\x1d1TL-1\x1e06\x1dQ5")
    assert shown(bench) == (part, Details("L-1", "Ann"))


def test_a_further_box_of_an_accepted_lot_leaves_its_verdict_on_show(bench):
    bench.enter(*GOOD[1:], f"]C102{GTIN}3720\x1d10L-1")
    assert bench.banner.headline == "ACCEPT  lot L-1"
