"""Reads a report as a tree, and works out the numbers that it prints."""

import math
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from estribo.grammar.units import parse_unit
from estribo.report.page import page
from support.designs import result

_VOID = ("meta", "wbr")
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
_SIGNS = {"·": "*", "−": "-", "π": "pi", "√": "sqrt", "⌈": "ceil(", "⌊": "floor(", "⌉": ")", "⌋": ")", "ln": "log"}
_FUNCTIONS = {**vars(math), "max": max, "min": min, "abs": abs, "clamp": lambda x, low, high: min(max(x, low), high)}


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attributes):
        self.tree.start(tag, dict(attributes))
        self.open.append(tag)
        if tag in _VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.tree.end(tag)

    def handle_data(self, text):
        self.tree.data(text)


def parsed(html):
    reader = _Reader()
    reader.feed(html)
    return reader.tree.close()


def report(design, lang="en", **options):
    designed = result(design, **options)
    designed.work_out()
    return page({designed.code: designed}, lang)


def text(element):
    return " ".join("".join(element.itertext()).split())


def chapter(tree, name):
    return next(
        each for each in tree.iterfind(".//section[@class='element']") if text(each.find(".//h3")).endswith(f" {name}")
    )


def step(section, name):
    return next(each for each in section.iterfind(".//div[@class='steps']/div") if text(each.find("p/code")) == name)


def stages(step):
    """Each side of the equation of a step, as Python in SI."""
    parts = [part for each in step.findall("p")[1].findall("math") for part in each]
    return "".join(map(_python, parts)).split("=")


def worked_out(stage):
    """None where it still has a name in it, or is abridged."""
    stage = re.sub(r"\|([^|]*)\|", r"abs(\1)", stage)
    if set(re.findall(r"\b[^\W\d]\w*|…", stage)) - _FUNCTIONS.keys() or re.search(r"[\[→<>≤≥']", stage):
        return None
    return eval(stage, dict(_FUNCTIONS))


def _python(element):
    inner = [_python(child) for child in element]
    match element.tag:
        case "mn":
            number, _, unit = text(element).replace("°", " deg").partition(" ")
            unit = re.sub(r"(\w+)⁻¹", r"1/\1", unit).translate(_PLAIN)
            value = float(number.replace("×10", "e").replace("∞", "inf").translate(_PLAIN))
            return f"({value * float(parse_unit(unit).factor)})"
        case "mo" | "mi" | "mtext":
            is_name = element.tag == "mi" and text(element) in ("e", "gamma")
            return (
                "name" if is_name else "".join(_SIGNS.get(part, part) for part in re.findall(r"\w+|.", text(element)))
            )
        case "mfrac":
            return "(({})/({}))".format(*inner)
        case "msup":
            return "{}**({})".format(*inner)
        case "msqrt":
            return f"sqrt({''.join(inner)})"
        case "mrow":
            return "".join(inner)
    return " name "
