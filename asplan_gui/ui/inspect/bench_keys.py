"""Each key of the bench has one meaning, and no scanner or gauge sends any of them."""

from asplan_gui.services.inspection.repairs import Action

# A query's first answer, and a later one that has no key of its own.
LIKELIEST, OTHER = "F5", "Shift+F5"
KEYS = {
    Action.AGAIN: "F6",
    Action.RIGHT: "F7",
    Action.REMOVE: "F8",
    Action.NEXT_LOT: "F9",
    Action.INSERT: "Ins",
    Action.CHOOSE_PART: "F3",
    Action.OPEN_PLAN: "Ctrl+O",
    Action.RENUMBER: "Alt+L",
    Action.HOLD_TAG: "Ctrl+P",
    Action.DISPOSITION: "Ctrl+D",
}
