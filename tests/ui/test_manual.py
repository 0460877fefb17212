"""The manual's two walk-throughs, followed with what they say to type, and its links."""

import re
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLineEdit

from asplan_gui.ui.window.guide import Guide

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("resources/**/*.md")])


def to_type(page):
    """The page's text, and its rows of a label and what to type there."""
    text = (ROOT / "docs" / page).read_text("utf-8")
    return text, re.findall(r"(?m)^\| ([^|]+) \| `([^`]+)` \|", text)


def on_show(user, kind, name):
    (found,) = (
        each
        for each in user.window.findChildren(kind)
        if each.isVisible() and name in (each.accessibleName(), each.text().replace("&", ""))
    )
    return found


def will_confirm(user, folder, names):
    def confirm(dialog):
        edit = dialog.findChild(QLineEdit, "fileNameEdit")
        names.append(edit.text())
        edit.setText(str(folder / edit.text()))
        QFileDialog.accept(dialog)

    user.in_next_dialog(confirm)


def test_your_first_plan_and_your_first_lot(user, tmp_path):
    text, rows = to_type("first-plan.md")
    for label, typed in rows:
        user.click(field := on_show(user, QLineEdit, label))
        user.qtbot.keyClicks(field, typed)
    assert (len(rows), [stage.n for stage in user.plan.stages]) == (4, [6, 4])
    assert "`Double plan, n = 6 + 4`" in text
    will_confirm(user, tmp_path, names := [])
    user.click(on_show(user, QAbstractButton, "Save plan"))
    assert f"`{names[0]}`" in text

    text, rows = to_type("first-lot.md")
    user.click(on_show(user, QAbstractButton, "Inspect a lot"))
    for question, typed in rows:
        assert user.headline == question
        user.enter(typed)
    assert f"`{user.headline}`" in text
    user.enter(*re.search(r"(?m)^    (.*)", text)[1].split())
    assert user.headline.startswith("ACCEPT")
    will_confirm(user, tmp_path, names)
    save = on_show(user, QAbstractButton, "Report").menu().actions()[0]
    assert "Save as PDF" in save.text()
    save.trigger()
    assert "ACCEPT" in PdfReader(tmp_path / names[1]).pages[0].extract_text()


def test_a_first_click_selects_a_given_value_and_a_second_places_the_cursor(user):
    edit = user.form.header.part.edit
    selected = []
    for _ in range(2):
        user.click(edit)
        selected.append(edit.hasSelectedText())
    assert selected == [True, False]


def test_f1_opens_the_page_for_the_bench_which_can_be_saved(user, tmp_path):
    user.press("F1")
    guide = user.window.findChild(Guide)
    assert guide.browser.toPlainText().startswith("At the bench")
    guide.topics.setCurrentRow(1)
    user.will_choose(tmp_path / "page.pdf")
    guide.deliver(on_paper=False)
    assert "Handle a lot on hold" in " ".join(
        PdfReader(tmp_path / "page.pdf").pages[0].extract_text().split()
    )


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("link", ["nowhere.md", "first-lot.md#nowhere"])
def test_a_dead_link_is_found(link):
    assert not leads_somewhere(ROOT / "docs" / "first-plan.md", link)


def test_every_link_and_picture_of_the_manual_leads_somewhere():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 100
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []
