"""What a value can be: a number with a dimension, a word, a list and so on."""

from typing import NamedTuple

from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.syntax import TypeName
from estribo.grammar.units import NUMBER, UNITS, Dimension, parse_unit


class Type(NamedTuple):
    form: str  # number, flag, word, name, point, location, list, curve, object, link; `any` fits all
    dimension: Dimension = NUMBER
    unit: str = ""  # for display
    words: tuple[str, ...] = ()
    of: "Type | None" = None
    kind: str = ""
    whole: bool = False

    def fits(self, wanted: "Type") -> bool:
        if "any" in (self.form, wanted.form) or (wanted.form == "location" and self.form in ("name", "point")):
            return True
        if wanted.form == "name" and self.form == "word":
            return True
        if self.of and wanted.of and not self.of.fits(wanted.of):
            return False
        return (self.form, self.dimension) == (wanted.form, wanted.dimension)

    def __str__(self) -> str:
        if self.form == "number":
            return "a whole number" if self.whole else str(self.dimension)
        if self.form == "word":
            return "one of " + ", ".join(self.words) if self.words else "a word"
        if self.of:
            return f"a {self.form} whose values are each {self.of}"
        return _DESCRIPTIONS.get(self.form, f"a {self.form}")


_DESCRIPTIONS = {"flag": "true or false", "point": "a point (x, y)", "location": "a name or a point (x, y)"}
ANY, FLAG, NAME, OBJECT, POINT = (Type(form) for form in ("any", "flag", "name", "object", "point"))
PURE, COUNT = Type("number"), Type("number", whole=True)
_PLAIN = {"number": PURE, "count": COUNT, "flag": FLAG, "point": POINT, "object": OBJECT, "location": Type("location")}


def measured(unit: str) -> Type:
    return Type("number", parse_unit(unit).dimension, unit)


def of_dimension(dimension: Dimension) -> Type:
    return Type("number", dimension, dimension.usual_unit)


def read_type(written: TypeName) -> Type:
    if written.words:
        return Type("word", words=written.words)
    if written.word in ("list", "curve", "link") and not written.of:
        raise EstriboError.at(written.span, f"a {written.word} of what?", f"write `{written.word} of ...`")
    if written.word in ("name", "link"):
        return Type(written.word, kind=written.of.word if written.of else "")
    if written.word in ("list", "curve") and written.of:
        return Type(written.word, of=read_type(written.of))
    try:
        return _PLAIN.get(written.word) or measured(written.word)
    except ValueError:
        mend = suggest(written.word, [*_PLAIN, *UNITS], "write a unit, `number`, `count`, `flag` or `one of a, b`")
        raise EstriboError.at(written.span, f"`{written.word}` is neither a unit nor a type", mend) from None
