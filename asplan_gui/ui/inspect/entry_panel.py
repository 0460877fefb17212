"""The entry box, with the next entry's prompt above it and the last entry's outcome below."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.model.specification import DefectClass
from asplan_gui.services.inspection.banner import wanted_next
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.defects import CLASS_KEYS, FAIL, PASS, visual_columns
from asplan_gui.text.language import tr
from asplan_gui.text.parts import class_name
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import OneLine, Text
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.entry_box import EntryBox
from asplan_gui.ui.inspect.key_button import KeyButton

_NEWS_LINES = 3


class EntryPanel(QWidget):
    """The message has a fixed height, so that it never moves or squeezes anything."""

    def __init__(self, controls: Controls) -> None:
        super().__init__()
        self.count, self.box, self.message = OneLine("heading", 1.3), EntryBox(), Text()
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setFixedHeight(_NEWS_LINES * self.fontMetrics().lineSpacing() + 2)
        # `KeyRouter` handles F11 and F12, so that they work on every screen.
        self.pass_button = KeyButton(tr("Pass"), partial(controls.mark, PASS), shown_key="F11")
        self.fail_button = KeyButton(tr("Fail"), partial(controls.mark, FAIL), shown_key="F12")
        self.marks = QWidget()
        pair = QHBoxLayout(self.marks)
        pair.setContentsMargins(0, 0, 0, 0)
        pair.addWidget(self.pass_button)
        pair.addWidget(self.fail_button)
        self.class_buttons = {
            each: KeyButton(class_name(each), partial(controls.mark, each.value), shown_key=key)
            for each, key in CLASS_KEYS.items()
            if each is not DefectClass.MAJOR
        }
        self.classes = QWidget()
        others = QHBoxLayout(self.classes)
        others.setContentsMargins(0, 0, 0, 0)
        for each in self.class_buttons.values():
            others.addWidget(each)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for widget in (self.count, self.box, self.marks, self.classes, self.message):
            column.addWidget(widget)
        column.addStretch()
        self.box.entered.connect(controls.enter)
        self.box.several_pasted.connect(controls.paste)
        self.box.undo_requested.connect(controls.undo)

    def show_bench(self, bench: Bench) -> None:
        """Draw the bench as it stands."""
        (heading, hint), news = wanted_next(bench), bench.news
        self.count.say(heading)
        self.box.setPlaceholderText(hint)
        self.box.setAccessibleName(hint)
        self.box.expects_gauge = bench.is_measuring or bench.lot.is_practice
        self.message.setText(news.text)
        self.message.setToolTip(f"<p>{escape(news.text)}</p>" if news.text else "")
        set_role(self.message, "error" if news.needs_a_look else "muted")
        self.marks.setVisible(any(column.takes_marks for column in bench.sheet.columns))
        classes = visual_columns(bench.sheet)
        self.classes.setVisible(bool(classes))
        for each, button in self.class_buttons.items():
            button.setEnabled(each in classes)
        is_major = DefectClass.MAJOR in classes and bench.turn in classes.values()
        self.fail_button.set_label(class_name(DefectClass.MAJOR) if is_major else tr("Fail"), "F12")
