"""Bytes as text: the one place where encodings are told apart."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

from fertlib.errors import FertlibError, warn

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
# Legacy code pages do not declare themselves. Each is known by the commonest letters of the
# languages written in it; on a tie the earlier one wins.
_COMMON_LETTERS = {
    _WESTERN: "éèáóíñãçàêôâúüöäïîõëûùßåøæœ",
    "cp1256": "اليمونرتبةعدسهقحفك",
    "cp1251": "оеаинтсрвлкмдпуяг",
    "cp1254": "ışğüçöâi\u0307",
    "cp1250": "áéíóúýčćšžřěňłńśźżąęőűöüăâîşţđ",
    "cp850": "éèáóíñãçàêôâúüöäïîõ",
    "mac_roman": "éèáóíñãçàêôâúüöäïîõ",
}
_OTHER_SCRIPTS = ["gbk", "cp950", "cp932", "cp949", "cp874", "cp1253", "cp1255"]
# What Western European languages do not spell, but other code pages give when read as theirs:
# Poznań as Poznañ, Přerov as Pøerov, Nikšić as Nikšiæ, Győr as Gyõr, Łódź as £ódŸ.
_MISSPELLED = re.compile(
    r"ñ(?![aeiouáéíóú])|õ(?![ex])|ã(?![oe]|s?\b)|ì\w|è[aiouáí]|ø[aeiouáéí]|æ(?:[aiou]|\b)"
    r"|œ(?![uid])|(?-i:[a-z][À-ÖØ-ÝŠŽ])|[ðþýÿƒ\ufffd]|[^\0-\x7f]{4}"
    r"|(?<![a-z])[à-ÿ]{2}(?![a-z])"
    r"|[‚„†‡ˆ‰‹›˜¡-¬¯±³¶¸-º¼-¾×÷](?<![¡«§])[^\W\d]|[^\W\d]{2}[‚„†‡ˆ‰‹›˜¡-¬¯±³¶¸-º¼-¿×÷]",
    re.IGNORECASE,
)
_SAMPLE = 20_000
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][@-~\x80-\xff]*")
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")
_STRAY = re.compile("[\udc80-\udcff]")  # how Python keeps a byte that is not UTF-8


def codec_of(name: str) -> str:
    """Python's name for an encoding that the user has named, such as `Windows-1250`."""
    try:
        "".encode(name)  # lookup alone would pass codecs that are not for text
        return codecs.lookup(name).name
    except (LookupError, TypeError, ValueError):
        raise FertlibError(
            f"'{name}' is not an encoding. Name one such as utf-8, cp1252 (Western European), "
            "cp1250 (Central European), cp1251 (Cyrillic), cp1256 (Arabic) or gbk (Chinese)."
        ) from None


def decode(data: bytes, origin: str, encoding: str | None = None) -> str:
    return b"".join(as_utf8([data], origin, encoding, [])).decode()


def decode_all(
    texts: list[bytes], origin: str, quietly: bool = False, encoding: str | None = None
) -> list[str]:
    """Labels of one file. Those that are sound UTF-8 are so; the rest share one code page."""
    if all(map(bytes.isascii, texts)):
        return list(map(bytes.decode, texts))
    unicode = list(map(_is_utf8, texts))
    if encoding and not all(unicode):
        return [text.decode(codec_of(encoding), "replace") for text in texts]
    legacy = b" ".join(text for text, sound in zip(texts, unicode, strict=True) if not sound)
    page = _code_page(legacy, origin, None if quietly else []) if legacy else "utf-8"
    return [
        text.decode("utf-8", "ignore") if sound else text.decode(page, "replace")
        for text, sound in zip(texts, unicode, strict=True)
    ]


def as_utf8(
    chunks: Iterable[bytes], origin: str, named: str | None, notes: list[str]
) -> Iterator[bytes]:
    """A file's chunks in UTF-8. The first that is not ASCII decides; a guess is put in `notes`.

    Unicode shows itself, and outranks a `named` code page, which may be meant for another file.
    """
    named = named and codec_of(named)
    decoder = None
    for number, chunk in enumerate(chain(chunks, [b""])):
        marked = None if number else _marked(chunk)
        if not decoder and not marked and chunk.isascii():
            yield chunk
            continue
        if not decoder:
            unicode = marked or ("utf-8" if _is_utf8(chunk) or _mostly_utf8(chunk, named) else "")
            encoding = unicode or named or _code_page(chunk, origin, notes)
            usual = "surrogateescape" if encoding in ("utf-8", "utf-8-sig") else "replace"
            decoder = codecs.getincrementaldecoder(encoding)(usual)
        text = decoder.decode(chunk, final=not chunk)
        if encoding == named and not unicode and ("\ufffd" in text or _STRAY.search(text)):
            raise FertlibError(f"{origin} is not in {named}. Name another encoding, or none.")
        try:
            yield text.encode()
        except UnicodeEncodeError:
            yield _with_strays_read(text, origin, named, notes).encode()


def _marked(start: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes show, by a mark or by UTF-16's zeros."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if len(start) > 1 and start[:200].count(0) * 4 > len(start[:200]):
        return "utf-16-be" if start[:200:2].count(0) > start[1:200:2].count(0) else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return False
    # A last character may be cut short, but with no whole one before it, it is Latin-1's "é".
    return data.isascii() or not text.isascii()


def _mostly_utf8(data: bytes, named: str | None) -> bool:
    """As when a few cells were pasted in from a file in a code page."""
    words = _foreign_words(data).split()
    return not named and sum(map(_is_utf8, words)) * 2 >= len(words)


def _with_strays_read(text: str, origin: str, named: str | None, notes: list[str]) -> str:
    """UTF-8 text with those of its words that are not so read in a code page."""
    words = set(filter(_STRAY.search, _WORD.findall(text)))
    legacy = {word: word.encode("utf-8", "surrogateescape") for word in words}
    page = named or _code_page(b" ".join(legacy.values()), origin, notes)
    read = {word: data.decode(page, "replace") for word, data in legacy.items()}
    return _WORD.sub(lambda word: read.get(word[0], word[0]), text)


def _foreign_words(data: bytes) -> bytes:
    return b" ".join(sorted(set(_FOREIGN_WORD.findall(data))))[:_SAMPLE]


def _code_page(data: bytes, origin: str, notes: list[str] | None) -> str:
    """A guess. Only Western European text that is soundly spelled passes without a warning."""
    words = _foreign_words(data)
    page = _WESTERN
    if doubtful := _MISSPELLED.search(words.decode(_WESTERN, "replace")):
        page = _likeliest(words)
    example = max(words.decode(page, "replace").split(), key=len, default="")[:30]
    note = (
        f"{origin} does not say how its text is encoded, and was read as {page} ('{example}'). "
        "If labels look wrong, name the encoding with --encoding (encoding= in Python), "
        "or save it as UTF-8."
    )
    if notes is not None and note not in notes:
        notes.append(note)
        if doubtful:
            warn(note)
    return page


def _likeliest(words: bytes) -> str:
    from charset_normalizer import from_bytes

    scores = {page: _likeness(words, page) for page in _COMMON_LETTERS}
    best = max(scores, key=scores.__getitem__)
    # charset-normalizer knows more scripts, but misreads short lists of names in these.
    if scores[best] < 0.4 * len(re.findall(rb"[\x80-\xff]", words)):
        other = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
        return other.encoding if other else best
    return best


def _likeness(words: bytes, encoding: str) -> float:
    """How much like words of that code page's languages these bytes become."""
    score = 0.0
    for word in _WORD.findall(words.decode(encoding, "replace")):
        foreign = [char for char in word if not char.isascii()]
        common = sum(char.lower() in _COMMON_LETTERS[encoding] for char in foreign)
        if encoding == _WESTERN and _MISSPELLED.search(word):
            common -= 1
        if unicodedata.name(_COMMON_LETTERS[encoding][0]).startswith("LATIN"):
            plausible = len(foreign) <= max(3, len(word) * 0.6) and word != "".join(foreign)
        else:
            plausible = len(foreign) == len(word) > 1
        regular_case = word[1:] == word[1:].lower() or word.isupper()
        score += common - 0.25 * (len(foreign) - common) if plausible and regular_case else -1
    return score
