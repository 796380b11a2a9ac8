"""The words for each answer, in English, French and Spanish, which every programme shares.

`phrases.Phrasebook` says how they are matched. "Wants", "currently", "child" and their like are
ignored, so "no more" also stands for "wants no more children". A wording that could mean two
things, such as "veut plus d'enfants", is left out on purpose. The lists are model-compiled.
They hold a little Portuguese, and two misspellings, on purpose.
"""

from collections.abc import Mapping

from fertlib.io.decoding.phrases import DENIES, UNSETTLES
from fertlib.survey.record import (
    MISSING,
    NO,
    NON_NUMERIC,
    NOT_ASKED,
    YES,
    Need,
    Preference,
    Wanted,
)

Words = Mapping[str, int]

DONT_KNOW = (
    "don't know|not known|cannot say|can't say|dk|not sure|unsure|uncertain|"
    "don't remember|can't remember|cannot remember|ne se souvient pas|no recuerda|"
    "ne sait pas|ne sais pas|sait pas|nsp|pas sûre|pas sûr|incertaine|"
    "no sabe|=no sé|ns|no está segura|insegura|não sabe|não tem certeza"
)
ANY_QUESTION: Words = {
    DONT_KNOW: MISSING,
    "missing|missing value|missing data|no response|non-response|nonresponse|no answer|"
    "not answered|not stated|not reported|nr|unknown|refused|refusal|refused to answer|"
    "prefer not to say|prefer not to answer|"
    "declined|no answer given|inconsistent|manquant|valeur manquante|non réponse|pas de réponse|"
    "sans réponse|non déclaré|nd|inconnu|refus|incohérent|sin respuesta|no responde|no contesta|"
    "no respondió|nc|no reportado|no declarado|no especificado|omitido|faltante|sin información|"
    "sin dato|ignorado|desconocido|rechazo|inconsistente|em falta": MISSING,
    "not applicable|inapplicable|=n/a|=na|niu|not in universe|not asked|skipped|legitimate skip|"
    "non applicable|sans objet|non concernée|no aplica|no aplicable|no corresponde": NOT_ASKED,
}

_YES, _NO = "yes|=y|true|oui|vrai|sí|verdadero|sim", "=no|=n|false|=non|faux|falso|=não"
YES_NO: Words = {_YES: YES, _NO: NO}
# What she wants or once had is not what she has.
_NOT_A_FACT = (
    "want|wanted|wanting|would|prefer|wish|had|did|veut|voulait|souhaite|désire|a eu|a utilisé|"
    "quiere|quería|desea"
)
_NOT_FOR_GOOD = "now|present|presently|maintenant|ahora"
_DENIABLE: Words = {
    **YES_NO,
    "not|no|no longer|neither|nor|non|ne pas|pas|ni|ya no|não": DENIES,
    _NOT_A_FACT: UNSETTLES,
}
PREGNANT: Words = {
    **_DENIABLE,
    "pregnant|expecting|enceinte|embarazada": YES,
    "no or unsure|no or not sure|no or don't know|no or dk|not pregnant or unsure|"
    "not pregnant or don't know|non ou pas sûre|non ou nsp|non ou ne sait pas|no o no sabe|"
    "no o no está segura|no o insegura": NO,
}
ALIVE: Words = {
    **_DENIABLE,
    "alive|living|surviving|vivant|vivante|en vie|encore en vie|toujours en vie|"
    "vivo|viva|vive": YES,
    "dead|died|deceased|passed away|décédé|mort|muerto|murió|fallecido|falleció": NO,
    "with|con": UNSETTLES,  # where the child lives
}
IN_UNION: Words = {
    **_DENIABLE,
    "never|never been|was|formerly|previously|jamais|a été|anciennement|précédemment|"
    "ne plus|nunca|ha estado|anteriormente|anteriomente|antes|estuvo": DENIES,
    "married|in union|union|consensual union|common law|cohabiting|partnered|living together|"
    "living with a man|living with partner|lives with partner|"
    "living with someone|mariée|union libre|union consensuelle|union de fait|couple|vit en couple|"
    "vit en union|concubinage|vit avec un homme|vivant avec un homme|casada|unida|unión de hecho|"
    "conviviente|convive|acompañada|en pareja|viviendo en pareja|viviendo con un hombre|"
    "vive con un hombre|living as married|living as if married|monogamous|polygamous|polygynous|"
    "monogame|polygame|=currently": YES,
    "single|unmarried|widowed|widow|divorced|separated|célibataire|veuve|divorcée|séparée|"
    "en rupture d'union|soltera|viuda|divorciada|separada|=nunca se casó|=never|=formerly": NO,
    "lived together|never lived together|lived with a man|never lived with a man|"
    "never married nor lived with a man|formerly lived with a man|a vécu avec un homme|veuf": NO,
}
EVER_MARRIED_SAMPLE: Words = {
    **YES_NO,
    "ever married|ever married sample|ever married women|ever married women sample": YES,
    "all woman|all women|all woman sample|all women sample": NO,
}
# Nothing here is deniable, as one who uses "no modern method" may use another.
USING: Words = {
    **YES_NO,
    _NOT_A_FACT: UNSETTLES,
    "using|uses|user|method|contraception|contraceptive|modern|traditional|folkloric|folk|utilise|"
    "utilisatrice|méthode|moderne|traditionnelle|folklorique|usa|utiliza|usando|usuaria|método|"
    "tradicional|folclórico|populaire": YES,
    "pill|iud|injection|injectable|implant|norplant|condom|male condom|female condom|diaphragm|"
    "foam|jelly|sterilization|female sterilization|male sterilization|sterilisation|"
    "female sterilisation|male sterilisation|rhythm|periodic abstinence|abstinence|withdrawal|"
    "douche|lactational amenorrhea|lam|emergency contraception|standard days|sdm|herbs|"
    "other method|other modern|other traditional|=other|pilule|diu|stérilet|préservatif|retrait|"
    "stérilisation féminine|stérilisation masculine|continence périodique|píldora|inyección|"
    "condón|ritmo|retiro|esterilización femenina|esterilización masculina|sterilized|sterilised|"
    "stérilisée|esterilizada|inyectable|pastilla|ligadura de trompas|vasectomía|vasectomie|"
    "ligature des trompes|coito interrumpido|coït interrompu|rythme|mama|mela": YES,
    # The World Fertility Survey's, which are cut short.
    "efficient|inefficient|efficace|inefficace|scientific|other female scientific|other female|"
    "other fem scientific|oth fem scientific|female ster|male ster|female steril|male steril|"
    "vasectomy|tubectomy|tubal ligation|loop|coil|abstention|ster féminine|ster masculine|"
    "ligature|continence|autre méthode": YES,
    "none|not using|not using a method|not using contraception|does not use|does not use a method|"
    "no method|no method used|no contraception|non-user|nonuser|never used|not exposed|aucune|"
    "aucune méthode|pas de méthode|sans méthode|n'utilise pas|n'utilise pas de méthode|"
    "n'utilise aucune méthode|non utilisatrice|non exposée|ninguno|ningún método|sin método|no usa|"
    "no usa método|no utiliza|no está usando|not a user|no usuaria|no expuesta|no hay método|"
    "no usa ningún método|not using any|sans contraception|pas de contraception": NO,
}
EVER_USED: Words = {
    **YES_NO,
    "used|ever used|used in calendar|used outside calendar|used modern method|"
    "used only folkloric|used only trad. meth|used only traditional method|a déjà utilisé|"
    "ha usado": YES,
    "never|never used|n'a jamais utilisé|nunca ha usado|nunca usó": NO,
}

_GOD = (
    "up to God|God's will|as God wills|as God wishes|God's plan|up to Allah|Allah's will|"
    "depends on God|God decides|whatever God gives|as many as God gives|fatalistic|dépend de Dieu|"
    "volonté de Dieu|ce que Dieu veut|comme Dieu veut|autant que Dieu veut|lo que Dios quiera|"
    "los que Dios mande|depende de Dios|voluntad de Dios|up to God/Allah|God's choice|as God sends|"
    "as God gives|as many as God wills|as many as God sends|in God's hands|Dieu décide|"
    "lo que Dios mande|los que Dios quiera"
)
UNDECIDED = (
    "undecided|not decided|can't decide|indécise|pas décidée|indecisa|no ha decidido|no decidido"
)
NO_MORE = (
    "no more|not more|no other|not another|no longer wants more|wants to stop|none|"
    "=wants no children|=does not want children|=did not want children|pas d'autre|"
    "ne veut pas d'autre|ne veut plus|=n'en veut plus|=pas d'enfant|"
    "=n'en voulait plus|=n'en voulait pas|ne désire plus|"
    "=ne veut pas d'enfant|=ne voulait pas d'enfant|ne pas (ne plus) avoir d'enfant|aucun|no más|"
    "ya no más|no quiere otro|ninguno|ningún"
)
STERILIZED = (
    "sterilized|sterilised|respondent sterilized|partner sterilized|husband sterilized|"
    "sterilized respondent or partner|sterilised respondent or partner|"
    "sterilized woman or partner|sterilized self or partner|stérilisée|esterilizada"
)
INFECUND = (
    "infecund|declared infecund|infertile|cannot get pregnant|can't get pregnant|"
    "unable to get pregnant|inféconde|déclarée inféconde|stérile|ne peut pas tomber enceinte|"
    "ne peut pas être enceinte|infecunda|estéril|no puede quedar embarazada|"
    "no puede quedarse embarazada|no puede embarazarse|=cannot have children|=can't have children|"
    "=cannot have any more children|=unable to have children|=not able to have children|"
    "=ne peut pas avoir d'enfant|=no puede tener hijos|declarada infecunda|se declaró infecunda|"
    "infértil|se déclare inféconde"
)
NEVER_HAD_SEX = (
    "never had sex|never had intercourse|n'a jamais eu de rapports|"
    "n'a jamais eu de rapports sexuels|nunca tuvo relaciones|nunca tuvo relaciones sexuales|"
    "jamais eu de rapports|jamais eu de rapports sexuels|nunca tuvo sexo|nunca ha tenido sexo|"
    "nunca ha tenido relaciones|nunca ha tenido relaciones sexuales|never had sexual intercourse"
)
SOON = (
    "within 2 years|within two years|soon|=now|does not want to wait|dans les 2 ans|bientôt|"
    "ne veut pas attendre|dentro de 2 años|antes de 2 años|pronto|no quiere esperar"
)
NOT_SOON = (
    "after 2+ years|after 2 years|after two years|unsure timing|unsure about timing|later|"
    "after marriage|après 2 ans|après 2 ans ou plus|plus tard|après le mariage|"
    "después de 2 años|más tarde|después del casamiento"
)
_NO_WISH = f"{UNDECIDED}|{_GOD}|{DONT_KNOW}"

WANTED: Words = {
    "then|at that time|at the time|=wanted|à ce moment|à ce moment-là|alors|=désirée|entonces|"
    "en ese momento|en aquel momento|=voulue|=deseado": Wanted.THEN,
    "later|mistimed|wanted to wait|until later|plus tard|attendre|más tarde|más adelante|"
    "después|esperar|esperar más|esperar más tiempo|wait longer": Wanted.LATER,
    f"{NO_MORE}|not at all|unwanted|=not wanted|pas du tout|ne voulait pas du tout|=non désirée|"
    "=non voulue|=no deseado": Wanted.NO_MORE,
    _NO_WISH: MISSING,
    _NOT_FOR_GOOD: UNSETTLES,
}
PREFERENCE: Words = {
    "more|another|a(nother)|=wants a child|=veut un enfant|un autre|otro hijo|otra hija|más|"
    f"=quiere un hijo|{SOON}|{NOT_SOON}": Preference.MORE,
    f"{NO_MORE}|{STERILIZED}": Preference.NO_MORE,
    f"{_NO_WISH}|{INFECUND}|{NEVER_HAD_SEX}|no partner|=other|=autre|=otro|=otra": Preference.OTHER,
    "=soon/now": Preference.MORE,
    f"{_NOT_FOR_GOOD}|has another|had another|has none|had none|has no|had no": UNSETTLES,
}
_NUMERALS = (
    "zero one two three four five six seven eight nine ten",
    "zéro un deux trois quatre cinq six sept huit neuf dix",
    "cero uno dos tres cuatro cinco seis siete ocho nueve diez",
)
IDEAL: Words = {
    "non-numeric|non-numeric response|non-numeric answer|non-numerical|non-numerical response|"
    "non-numerical answer|nonnumeric|=any number|as many as possible|other|other answer|"
    "other response|never thought about it|not thought about it|depends|depends on husband|"
    "=doesn't matter|=no preference|"
    "up to husband|non numérique|réponse non numérique|autre|autre réponse|no numérica|"
    f"respuesta no numérica|otro|otra|otra respuesta|{_NO_WISH}": NON_NUMERIC,
    "none|=no children|aucun|ninguno": 0,
    **{f"={word}": count for words in _NUMERALS for count, word in enumerate(words.split())},
}
NEED: Words = {
    "spacing|unmet need for spacing|unmet need to space|unmet spacing|espacement|"
    "besoin non satisfait pour espacer|besoin non satisfait d'espacement|"
    "need for spacing|besoin non satisfait pour l'espacement des naissances|"
    "besoin non satisfait pour l'espacement|espaciar|necesidad insatisfecha para espaciar|"
    "necesidad no satisfecha para espaciar|necesidad insatisfecha de espaciamiento": Need.SPACING,
    "limiting|unmet need for limiting|unmet need to limit|unmet limiting|limitation|"
    "besoin non satisfait pour limiter|besoin non satisfait de limitation|"
    "need for limiting|besoin non satisfait pour la limitation des naissances|"
    "besoin non satisfait pour la limitation|limitar|necesidad insatisfecha para limitar|"
    "necesidad no satisfecha para limitar|necesidad insatisfecha de limitación": Need.LIMITING,
    "none|no need|no unmet need|met need|met need for spacing|met need for limiting|"
    "using|using for spacing|using to space|"
    "using for limiting|using to limit|spacing failure|limiting failure|desire birth < 2 yrs|"
    "desires birth within 2 years|not married and no sex in last 30 days|no sex, want to wait|"
    "not sexually active|menopausal|aucun|pas de besoin|pas de besoin non satisfait|"
    "utilise pour espacer|utilise pour limiter|ménopausée|ninguna|sin necesidad|"
    "sin necesidad insatisfecha|usa para espaciar|usa para limitar|menopáusica|"
    "usando para espaciar|usando para limitar|utilisation pour espacer|utilisation pour limiter|"
    "besoin satisfait|necesidad satisfecha|no casada y sin sexo en los últimos 30 días|"
    "non mariée et pas de rapports dans les 30 derniers jours|"
    "non mariée et pas de rapports sexuels dans les 30 derniers jours|"
    f"{INFECUND}|{NEVER_HAD_SEX}": Need.NONE,
    "unmarried - EM sample or no data": NOT_ASKED,
}
INTENDS: Words = {
    **YES_NO,
    "intends|intends to use|plans to use|will use|in next 12 months|use later|later|"
    "unsure about timing|a l'intention|a l'intention d'utiliser|dans les 12 prochains mois|"
    "plus tard|utilisera plus tard|piensa usar|en los próximos 12 meses|más tarde|"
    "usará más tarde|usar más tarde|pas sûre du moment|insegura sobre el momento|"
    "tiene intención|tiene intención de usar": YES,
    "does not intend|does not intend to use|no intention|will not use|unsure about use|"
    "does not intend to use in future|"
    "n'a pas l'intention|n'a pas l'intention d'utiliser|pas sûre d'utiliser|no piensa usar|"
    "insegura sobre el uso|no tiene intención|no tiene intención de usar|"
    f"insegura de usar|{NEVER_HAD_SEX}": NO,
}
MENOPAUSAL = (
    "menopausal|menopause|in menopause|hysterectomy|hyster.|had hyst|ménopausée|ménonpausée|"
    "hystérectomie|menopausia|menopáusica|en la menopausia|histerectomía|"
    "se le ha realizado histerectomía"
)
# Her reason for not using a method: whether it is that she runs no risk of pregnancy.
UNEXPOSED: Words = {
    "infrequent sex|infreq sex|no sex|not having sex|no sexual intercourse|don't have sex|"
    "sub-fecund|in-fecund|subfecund|difficult to be preg|difficult to get pregnant|"
    "rapports sexuels peu fréquents|pas de rapports sexuels|sous-féconde|sexo poco frecuente|"
    f"relaciones poco frecuentes|subfecunda|{INFECUND}|{MENOPAUSAL}": YES,
    "not married|wants more|=wants children|wants as many children as possible|opposed|"
    "respondent opposed|husband opposed|husband/partner opposed|partner opposed|others opposed|"
    "other people opposed|opposed to FP|opposed to family planning|religious prohibit.|"
    "religious prohibition|religion|fatalist|knows no method|knows no source|lack of knowledge|"
    "health concerns|fear side effects|side effects|lack of access|too far|hard to get methods|"
    "cost too much|inconvenient|inconvenient to use|interferes with body|interfere body proc.|"
    "interferes with body's processes|lack of information|husband decides|other|autre|otro|otra|"
    f"{UNDECIDED}|{_GOD}": NO,
}

DAYS, WEEKS, MONTHS, YEARS = (
    "day|days|days ago|jour|il y a jours|día|días|hace días",
    "week|weeks ago|semaine|il y a semaines|semana|hace semanas",
    "month|months ago|mois|il y a mois|mes|meses|hace meses",
    "year|years ago|année|ans|il y a ans|año|años|hace años",
)
BEFORE_LAST_BIRTH = "before last birth|avant la dernière naissance|antes del último nacimiento"
NEVER_MENSTRUATED = "never menstruated|n'a jamais eu de règles|nunca menstruó"
