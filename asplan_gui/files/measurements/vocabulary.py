"""Words that explain a column or a row. Any other word explains nothing, and is asked about."""

import re
from functools import lru_cache

from asplan_gui.files.measurements.grid import Role

_JUDGEMENT = re.compile(
    r"ok|pass(ed)?|judge?ment|verdict|ergebnis|bewertung|p/f|pass ?[/-]? ?fail|ok ?/ ?n(ok|g)"
    r"|go ?/ ?no[ -]?go|accept ?/ ?reject"
)
_WORDS = {
    Role.VALUE: r"values?|readings?|measured( value)?|meas|measurements?|actual( value)?|act"
    r"|results?|data|observed|observations?|messwerte?|ist(wert|maß)?|wert"
    r"|valeur|mesure|valor|medida|misura|atual|medido|lectura|測定値|実測値|测量值|实测值",
    Role.CHARACTERISTIC: r"(feature|characteristic|dimension|parameter)(s| name)?|dim|test|property"
    r"|merkmal|prüfmerkmal|caractéristique|característica|特性",
    Role.ITEM: r"#|n[or]?|id|index|item|number|piece|row|part|specimen( label)?|serial|s/n|sn"
    r"|(part|item|piece|serial) (no|number|id|#)|partnb|run|probe|stück|teil|pièce|pieza",
    Role.LOT: r"(lot|batch)( (no|number|id|#))?|charge|los|lote|lotto|批号",
    Role.STATUS: rf"status|state|flag|attribute|valid|{_JUDGEMENT.pattern}",
    Role.UNIT: r"units?|uom|einheit|unité|unidad|y unit label|単位"
    r"|masseinheit|unidad de medida|单位",
    Role.FEATURE: r"ax|axis|achse|eje|eixo|elemento?|(feature|characteristic) ?(id|type|kind)",
    Role.GROUP: r"channel|ch|cavity|position|kanal|nest"
    r"|supplier|vendor|customer|material|order|line|plant|lieferant|kunde|werkstoff|auftrag",
    Role.NOMINAL: r"nominal( value)?|nom|target|soll\w*|nenn\w*|design value|consigne"
    r"|設計値|基準値",
    Role.LOWER_LIMIT: r"lsl|(lower|low|min)( spec\w*)? limit|untergrenze|ugw|usg|下限"
    r"|unterer grenzwert|límite inferior|规格下限",
    Role.UPPER_LIMIT: r"usl|(upper|high|max)( spec\w*)? limit|obergrenze|ogw|osg|上限"
    r"|oberer grenzwert|límite superior|规格上限",
    Role.LOWER_TOLERANCE: r"(- ?|lower ?|minus )tol(erance)?|tol ?-|utol|下限公差",
    Role.UPPER_TOLERANCE: r"(\+ ?|upper ?|plus )tol(erance)?|tol ?\+|otol|上限公差",
    Role.DEVIATION: r"dev(iation)?|abweichung|écart|desvio|delta|error|out ?tol|exceed|bonus",
    Role.STATISTIC: r"=.*|mean|average|avg|median|sum|total|count|range|min(imum)?|max(imum)?|s ?d"
    r"|st\w* ?dev\w*|sigma|x-?bar|[cp][pm]k?|mittelwert|summe|moyenne|media|tol(erance)?"
    r"|spec(ification)?|(spec\w* )?limit|number of .*|.* (in|out of) tol(erance)?",
    Role.CONTEXT: r"time|date|day|date ?/? ?time|time ?stamp|operator|inspector|who|by|user|page"
    r"|shift"
    r"|program\w*|plan ?id|machine|gauge|gage|sample|subgroup|messzeit|datum|zeit|prüfer|x value",
    Role.REMARK: r"(remarks?|comments?|notes?)( ?/.*)?|bemerkung(en)?|kommentar|remarques?"
    r"|observaciones|備考",
}
_PATTERNS = {role: re.compile(words) for role, words in _WORDS.items()}
OF_THE_DRAWING = (
    Role.NOMINAL,
    Role.LOWER_LIMIT,
    Role.UPPER_LIMIT,
    Role.LOWER_TOLERANCE,
    Role.UPPER_TOLERANCE,
)
NO_READINGS = (*OF_THE_DRAWING, Role.STATISTIC)
# Columns that never hold measurements.
LABELS = (Role.CHARACTERISTIC, Role.FEATURE, Role.ITEM, Role.STATUS, Role.UNIT, Role.REMARK)
_BRACKETS = re.compile(r"(\s*[(\[][^)\]]*[)\]]+)+\s*$")
_PART = re.compile(r"(part|article|product)( (name|no|number))?|teil(enummer)?|artikel|sachnummer")
_GOOD = re.compile(
    r"ok|pass(ed)?|good|i\.?o\.?|go|yes|y|true|in|acc(ept(ed)?)?|valid|stable|gut|pasa|合格"
)
_OUT_OF_LIMITS = re.compile(
    r"nok|n\.?i\.?o\.?|ng|fail(ed)?|no ?go|no|n|false|out|oot|rej(ect(ed)?)?"
    r"|schlecht|no pasa|不合格"
)
_INVALID = re.compile(
    r"invalid|error|err|void|unstable|overload|abort(ed)?|skip(ped)?|ungültig|fehler|us|ol"
)
_AS_SPACES = str.maketrans({"_": " ", "\u200b": None, "\u00ad": None, "\ufeff": None})
_DOUBTS = re.compile(
    r"\b(invalid|error|void|unstable|overload|abort|skip|ignore|exclude|discard|wrong|dummy|trial"
    r"|re-?(test|measur|check)|repeat|again|duplicate|master|set-?up|calibrat|reference|nominal"
    r"|mean|average|not (measured|valid)|do not|ungültig|fehler|wiederhol|nachmess|meister)"
)
_MEASURES = re.compile(
    r"[xyzdrø⌀]|dia(m(eter)?)?|radius|(true )?position|pos|tp|flatness|roundness|circularity|runout"
    r"|cylindricity|concentricity|straightness|parallelism|perpendicularity|profile|form|angle"
    r"|distance|length|width|height|depth|durchmesser|rundheit|ebenheit|abstand|diámetro|posición"
)


def key_of(text: str) -> str:
    """A name without regard to case, spacing or a final colon."""
    return " ".join(text.casefold().translate(_AS_SPACES).rstrip(":").split())


def without_brackets(text: str) -> str:
    """A heading without the unit that ends it."""
    return _BRACKETS.sub("", text[:200])


@lru_cache(maxsize=1024)
def role_of(label: str) -> Role:
    """The role that a column's heading or a row's label implies."""
    key = " ".join(key_of(without_brackets(label)).replace(".", " ").split())
    return next((role for role, words in _PATTERNS.items() if words.fullmatch(key)), Role.UNKNOWN)


def names_no_reading(label: str) -> bool:
    """Whether a label begins with the name of a statistic or a limit."""
    first = re.split(r"[^\w=+-]", label[:200].strip(), maxsplit=1)[0]
    return role_of(label[:200]) in NO_READINGS or (len(first) > 2 and role_of(first) in NO_READINGS)


def names_part(label: str) -> bool:
    """Whether a label is that of a part's name or number. Many files number their items by it."""
    return _PART.fullmatch(key_of(label[:50]).rstrip(".")) is not None


def passes(word: str) -> bool | None:
    """True for a word such as OK, False for one such as NOK, and None for any other."""
    key = word_of(word)
    return True if _GOOD.fullmatch(key) else False if _OUT_OF_LIMITS.fullmatch(key) else None


def says_invalid(word: str) -> bool:
    """Whether a flag says that the value beside it is no measurement."""
    return _INVALID.fullmatch(word_of(word)) is not None


def word_of(label: str) -> str:
    """A label without regard to case, spacing or a closing stop: "OK." is "ok"."""
    return key_of(label).rstrip(".! ") or label


def casts_doubt(remark: str) -> bool:
    """Whether a remark suggests that its row is no reading of a new item."""
    return _DOUBTS.search(key_of(remark[:500])) is not None


def names_a_measure(label: str) -> bool:
    """Whether a label is a kind of measurement, such as a diameter, a position or an axis."""
    return _MEASURES.fullmatch(key_of(label[:50])) is not None


def asks_if_passed(heading: str) -> bool:
    """Whether a heading is such as Pass/Fail, so that yes or no under it is a judgement."""
    return _JUDGEMENT.fullmatch(key_of(heading[:50]).rstrip("?")) is not None


def is_yes_or_no(word: str) -> bool:
    """Whether a word for pass or fail could as well answer another question."""
    return word_of(word) in ("yes", "no", "y", "n", "true", "false", "in", "out")
