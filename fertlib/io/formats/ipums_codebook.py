"""The DDI codebook (.xml) that describes an IPUMS extract's .dat file."""

from xml.etree import ElementTree

from fertlib.errors import FertlibError
from fertlib.io.formats.fixed_width import LONGEST_NUMBER, Field, whole_number

_AGAIN = "Download the extract's DDI codebook again, or ask IPUMS for the extract as Stata."


def parse(text: str, origin: str) -> list[Field]:
    # IPUMS declares no entities, and nested ones can unfold to any size.
    if "<!ENTITY" in text:
        raise FertlibError(f"{origin} is not an IPUMS codebook. {_AGAIN}")
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise FertlibError(f"{origin} is cut off or is not XML ({error}). {_AGAIN}") from None
    if root.find(".//{*}fileStrc[@type='hierarchical']") is not None:
        raise FertlibError(f"{origin} describes a hierarchical extract. Ask for a rectangular one.")
    fields = [_field(variable, origin) for variable in root.iterfind("{*}dataDscr/{*}var")]
    if not fields:
        raise FertlibError(f"{origin} describes no variables. {_AGAIN}")
    return fields


def _field(variable: ElementTree.Element, origin: str) -> Field:
    name = variable.get("name") or variable.get("ID", "")
    location = variable.find("{*}location")
    place = {} if location is None else location.attrib
    start, end = (whole_number(place.get(key, ""), 6) for key in ("StartPos", "EndPos"))
    decimals = whole_number(variable.get("dcml", "0"), 2)
    if not name or not start or not end or end < start or decimals is None:
        raise FertlibError(f"{origin} does not say where variable '{name[:40]}' lies. {_AGAIN}")
    labels: dict[float, str] = {}
    for category in variable.iterfind("{*}catgry"):
        if (code := whole_number(category.findtext("{*}catValu", ""))) is not None:
            labels[code / 10**decimals] = category.findtext("{*}labl", "").strip()
    width = end - start + 1
    is_text = variable.find("{*}varFormat[@type='character']") is not None
    is_text |= width > LONGEST_NUMBER and not decimals
    label = variable.findtext("{*}labl", "").strip()
    return Field(name, start - 1, width, is_text, label, decimals, labels)
