"""How a column's label tells what it holds, in English, French and Spanish.

The patterns are sought in text as `label_key` spells it: lower case, with no accents, apostrophes
or punctuation. They are model-compiled.
"""

import re
from typing import NamedTuple


class Topic(NamedTuple):
    says: str  # in the column's label or, where it has none, its name
    unless: str = ""  # then it is another question on the same subject
    hints: str = ""  # in its name, its label or its values' labels: enough for a doubtful guess

    def excludes(self, title: str) -> bool:
        return bool(self.unless and re.search(self.unless, title))


def _all(*patterns: str) -> str:
    return "".join(f"(?=.*(?:{pattern}))" for pattern in patterns)


_DATE = r"date|fecha|\bcmc\b|century month"
_PART_OF_DATE = r"^(day|year|jour|annee|dia|ano)\b|flag|complete|imput"
_CHILD = r"child|enfant|hij[oa]|nin[oa]"
_BIRTH = r"birth|naissance|nacimiento"
_UNION = r"union|marri|marie|mariage|matrimonio|casad|unida|cohabit"
_PREGNANT = r"pregnan|enceinte|grossesse|embaraz"
_WISH = r"want|desir|prefer|wish|like|souhait|veut|voul|voudr|dese[ao]|quier|queri|gustaria"
_MORE = r"more\b|another|future|autre|encore|suppl|davantage|\botr[oa]s?\b|\bmas\b|futur"
_NOW = r"current|now\b|present|actuel|actual|ahora"
_METHOD = r"method|metodo|contracep|anticoncep|family planning|planifica"
_USE = r"\bus(e|es|ing|o|a|ando)\b|utilis|utiliz"
_NUMBER = (
    r"number|\bno (of|de)\b|size|how many|total|nombre|\bnbr?e?\b|taille|numero|tamano|cuantos"
)
_OTHERS = r"husband|partner|spouse|\bmari\b|conjoint|epoux|espos|marido|pareja|father|head|chef"
_PAST = r"\bever\b|\blast\b|first|previous|past|interval|deja|dernier|premier|alguna vez|ultim"
_DERIVED = r"group|grup|\d ?\+|\band\b|\bet\b|\by\b|\bvs\b|versus|compar|exceed|differ|\bby\b"
_ABOUT_USE = (
    r"know|heard|source|reason|why|inten|future|durat|month|brand|pattern|effic|connai|"
    r"raison|duree|conoc|razon|fuente|futur|decision|side effect|cost"
)
# A question that names one of these asks about a part of its topic, such as one kind of method.
PART = (
    r"tradi[tc]ion|modern|folk|natur|hormon|long acting|permanent|\bpil[lud]|\biud|\bdiu|in[jy]ec|"
    r"implant|condo[mn]|preservati|steril|withdraw|retrait|retiro|rhythm|abstinen|emergenc|"
    r"spac(e|ing)|espac|limit"
)

WOMEN = {
    "interview": Topic(
        _all(_DATE, r"interview|enquete|entretien|entrevista|encuesta"),
        _PART_OF_DATE,
        r"\bdoi\b|\bint ?date",
    ),
    "born": Topic(
        _all(_DATE, _BIRTH), rf"{_PART_OF_DATE}|{_CHILD}|{_OTHERS}|{_PAST}|\d", r"^w?dob\b"
    ),
    "first_union": Topic(
        _all(_DATE, _UNION, r"first|\b1\b|1st|premi|primer"),
        rf"{_PART_OF_DATE}|dissol|\bend\b|\bfin\b|{_BIRTH}",
    ),
    "weight": Topic(
        r"(sampl\w+|survey|design) weight|^weight$|pondera|poids (de sondage|dechant)|"
        r"peso muestral|factor de expansion",
        r"household|menage|hogar|\bmen|violence",
        r"\b(wt|wgt|p?weight|poids|peso)\b(?!.*(kg|kilo|gram|birth|height))",
    ),
    "cluster": Topic(r"primary sampling|\bpsu\b|cluster|grappe|(unite|unidad) primair?|conglomera"),
    "stratum": Topic(r"\bstrat(um|a|e)\b|estrato"),
    "in_union": Topic(
        r"(marital|union) status|(etat|situation|statut) (matrimonial|marital)|"
        rf"estado civil|(estado|situacion) conyugal|^marital$|^{_all(_NOW, _UNION)}",
        rf"{_PAST}|{_OTHERS}|{_DERIVED}|{_DATE}|{_METHOD}|fec[ou]nd|durat|duree|\bage\b|type|\d",
        _all(r"widow|veuve|viuda", r"married|mariee|casada"),
    ),
    "pregnant": Topic(
        r"pregnant|enceinte|embarazada",
        rf"{_PAST}|{_WISH}|{_DERIVED}|{_NUMBER}|{_METHOD}|month|mois|meses|"
        r"\bget\b|\bnot\b|tomber|quedar",
    ),
    "pregnancy_wanted": Topic(_all(rf"{_NOW}|this|cette|este", _PREGNANT, _WISH), _MORE),
    "preference": Topic(
        rf"fertility pref|preferences? (de|en matiere de) fec|^{_all(_WISH, _MORE)}|"
        rf"^{_all(r'desir|deseo', rf'{_BIRTH}|{_CHILD}')}",
        rf"{_OTHERS}|{_PAST}|{_DERIVED}|{_NUMBER}|{_METHOD}|\bsex|ideal|addition|\bwait|\btim",
        _all(r"no more|pas dautre|ne veut plus|no mas", r"undecided|indecis|another|wants more"),
    ),
    "ideal": Topic(
        _all(rf"ideal|{_WISH}", rf"{_CHILD}|famil", rf"ideal|{_NUMBER}")
        + "|^children (desired|wanted)$|could choose exactly|choisir exactement|elegir exactamente",
        rf"{_OTHERS}|{_DERIVED}|{_MORE}|addition|adicional|living|\bsex|\b(sons?|boys?|girls?)\b|"
        r"daughter|garcon|filles?\b|varon|hijas|\bage\b|interval",
        r"^ideal\b",
    ),
    "using": Topic(
        rf"^{_all(_METHOD, rf'{_NOW}|{_USE}')}|current use|utilisation actuelle|uso actual",
        rf"{_PAST}|{_ABOUT_USE}|{_OTHERS}",
        _all(
            r"\bpill|pilule|pildora", r"\biud|\bdiu|sterilet", r"not using|no method|aucune|no usa"
        ),
    ),
    "unmet_need": Topic(r"unmet need|besoins? non satisfait|necesidad insatisfecha"),
    "intends": Topic(_all(r"inten[dtc]|piensa", rf"{_USE}|{_METHOD}"), r"reason|raison|razon"),
    "residence": Topic(
        r"(type of )?place of residence|type of (area|residence)|urban rural|^residence$|"
        r"(milieu|type de lieu|lieu) de residence|^milieu$|(area|zona|lugar) de residencia",
        r"child|enfance|infancia|ninez|previous|de facto|de jure|region",
        r"^(?=.*\burba)(?=.*\brural)",
    ),
    "region": Topic(
        r"\bregion\b",
        rf"child|enfance|infancia|previous|de jure|{_BIRTH}|factor",
        r"provinc|governor",
    ),
    "education": Topic(
        r"education|schooling|instruction|scolari|educa(cion|tivo)|escolaridad|instruccion",
        rf"{_OTHERS}|factor",
    ),
    "wealth": Topic(r"wealth|richesse|bien etre|riqueza", r"score|factor"),
}

BIRTHS = {
    "date": Topic(_all(_DATE, _BIRTH), rf"{_PART_OF_DATE}|mother|mere|madre", r"dob\b|^born$"),
    "alive": Topic(r"alive|surviv|\bvivant|en vie|\bviv[oa]\b|sobreviv", r"\bage\b|edad"),
    "age_at_death": Topic(
        _all(r"\bage\b|edad", r"death|deces|muerte|morir", r"month|mois|meses"),
        hints=_all(r"\bage\b|edad", r"death|died|deces|muerte|morir"),
    ),
    "wanted": Topic(_WISH),
}
