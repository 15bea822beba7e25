"""The words in which dates are written, in small letters and without accents.

They are Portuguese, English, French, Spanish, Italian, German and Latin, with a little Dutch. Each
has one of the kinds that `date_words` lists.
"""

import re

_MONTHS = (
    "janeiro janeyro janro january janvier enero januar janner januari gennaio januarii ianuarii "
    "ianeiro ianeyro",
    "fevereiro fevereyro fevro february fevrier febrero februar februarii febbraio",
    "marco mco march mars marzo marz maerz maart mrt mrz martii",
    "abril april avril aprile aprilis",
    "maio mayo may mai mei maggio maii",
    "junho june juin junio juni giugno junii iunii iunho",
    "julho july juillet juilt julio juli luglio julii iulii iulho",
    "agosto agto august aout aoust augustus augusti",
    "setembro septembro september septembre septiembre setiembre settembre septembris",
    "outubro oitubro octubro october octobre octubre oktober ottobre octobris",
    "novembro november novembre noviembre novembris",
    "dezembro december decembre diciembre dezember dicembre decembris",
)
_REPUBLICAN_MONTHS = (
    "vendemiaire vendemiario vindemiario vendimiario",
    "brumaire brumario",
    "frimaire frimario",
    "nivose nivoso niv",
    "pluviose pluvioso",
    "ventose ventoso",
    "germinal",
    "floreal",
    "prairial pradial",
    "messidor mesidor",
    "thermidor termidor",
    "fructidor frutidor",
    "complementaire",
)
_ORDINALS = (
    "primeiro primeira first premier premiere primer primero primera primo prima erste erstes",
    "segundo segunda second seconde deuxieme secondo seconda zweite zweites",
    "terceiro terceira third troisieme tercer tercero tercera terzo terza drittes",
    "fourth quatrieme quarto quarta viertes",
)
_LATER_ORDINALS = (
    "fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth "
    "sixteenth seventeenth eighteenth nineteenth twentieth"
)
LAST = -1
"""The number of "last", as in "último quartel"."""

_FRACTIONS = {
    2: "metade met half moitie mitad meta halfte jahreshalfte semestre semestres sem semester "
    "halbjahr",
    3: "terco tiers tercio drittel quadrimestre cuatrimestre",
    4: "quartel quarteis trimestres quarter quart cuarto viertel trimestre trim quartal",
}
_ROMANS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi"
_KINDS = {
    "C": "seculo seculos sec secs secc century centuries cent siecle siecles siglo siglos s ss "
    "jahrhundert jahrhunderts jh jhd jhdt jahrh eeuw secolo secoli saec saeculum saeculi",
    "D": "anos annees anni",
    "V": "an",
    "f": "desde partir from since depuis seit sinds vanaf dal * "
    "n nasc nascido nascida nasceu b born ne nee nacido nacida nacio nac nato nata nat natus geb "
    "bap bapt baptized baptised bat batizado batizada baptizado baptizada get "
    "fundado fundada criado criada founded established fonde fondee",
    "t": "a ao ate to until till through au jusqu jusque al hasta bis tot fino † ✝ "
    "m morto morta morreu f fal falec falecido falecida faleceu d died mort morte decede decedee "
    "muerto muerta murio fallecido fallecida ob obiit gest extinto extinta dissolved",
    "b": "antes ant anterior anteriores ante before bef earlier avant av vor fruher voor <",
    "a": "depois dep apos pos post posterior posteriores after aft later apres ap despues "
    "desp nach dopo onwards onward diante adelante seguintes ff spater >",
    "w": "entre between bet betw zwischen tussen tra fra inter",
    "&": "e and et y und & ; |",
    "|": "ou or o oder vel aut",
    # What is said of a part of the dates sets it apart, as a comma does.
    ",": ", predominantemente predominante predominantes predominio predom maioritariamente "
    "sobretudo principalmente bulk mainly mostly predominant predominantly surtout principalement "
    "copia copias copy copies copie traslado traslados abschrift original originais "
    "lacuna lacunas lacunes lagunas gaps lucken inclusive",
    "?": "desconhecido desconhecida ignorada unknown undated inconnu inconnue desconocido "
    "desconocida unbekannt undatiert onbekend presente atual actual atualidade actualidade "
    "atualmente actualmente hoje vigente present today now ongoing current aujourdhui actualidad "
    "hoy oggi heute heden",
    "~": "c ca cca circa cerca aprox aproximadamente aproximada approx approximately approximate "
    "about abt around vers environ env hacia alrededor um etwa volta intorno verso ~ ±",
    "%": "provavelmente provavel possivelmente talvez probably probable prob possibly perhaps "
    "probablement probablemente forse vermutlich wohl",
    # Vague parts of a period do not narrow its bounds. A season's months depend on the hemisphere.
    "": "de do da dos das del dell della du des di of the le la les el il em no na nos in on en "
    "am im den von van por com with avec con aos dia dias mes ano anno year annee data datas date "
    "dates fecha letivo lectivo escolar economico sic cop © imp impr "
    "letivos lectivos escolares economicos academico gerencia scolaire school extremas extremes "
    "natal pascoa "
    "fl floruit floresceu flourished active ativo ativa activo activa actif attivo attiva act "
    "atividade actividade actividad activite tatig reg reigned "
    "inicio inicios principio principios princ comeco meados meado fim fins final finais early "
    "mid middle late beginning end debut milieu fin mediados finales comienzos inizio inizi fine "
    "anfang mitte ende ex med "
    "primavera verao outono inverno spring summer autumn fall winter printemps ete automne hiver "
    "verano otono invierno fruhling fruhjahr sommer herbst",
}
_DECADES = "decada decadas decade decades decennie decennies decennio"

_UNKNOWN_DATE = (
    r"(?<!\d)[sn][. /]*d|s[. /]*f|s[./]a|o\. ?[jd]|n/a|s[./ ]+data"
    r"|(?:nao|non|not) (?:datad[oa]|dated?)"
    r"|(?:sem|sans|no|sin|senza|sine|ohne) (?:data|date|fecha|anno|datum|jahr)"
    r"|nos jours|en cours|em (?:curso|vigor|[a-z]{1,2}tividade)|aujourd.hui"
)
_NOT = "(?:not|nao|pas|no|non|nicht)"
_CHRIST = r"(?:j\.?[- ]?c|chr?(?:\.? ?n)?|cristo|christ(?:us|um|o)?|jesus-christ|jesucristo)"
# Before a year, "b. c." and "d. c." are born and died circa, and "a c." is "to circa".
_INITIALS = r"{0}\.c(?!\.? ?\d{{4}})|{0}\.? ?c(?!\.? ?\d)"
_PHRASES = {
    rf"b\.? ?c\.? ?e|a\.? ?e\.? ?c|{_INITIALS.format('[ab]')}|a\.? de c|v\. ?u\. ?z"
    rf"|(?:a|av|avant|avanti|ante|antes|v|vor|before)\.? ?(?:de )?{_CHRIST}"
    r"|(?:antes d[ae]|avant) (?:nossa era|nuestra era|notre ere|era (?:comum|crista))": "BC",
    rf"a\.? ?d|c\.? ?e(?! ?\d)|e\.c|{_INITIALS.format('d')}|d\.? de c|anno domini"
    rf"|(?:d|apr?|apres|depois|despues|dopo|p|post|n|nach)\.? ?(?:de )?{_CHRIST}"
    r"|(?:nossa|nuestra) era|notre ere|era (?:de cristo|crista|cristiana|comum|vulgar)": "AD",
    r"er[ae] (?:de cesar|hispanica|hispanique|espanola|d.espagne)|(?:spanish|hispanic) era"
    r"|era of caesar": "CAESAR",
    r"era": "ERA",
    _UNKNOWN_DATE: "unknown",
    r"(?<=to )date|(?<=a la )fecha": "today",
    r"a partir|ab(?= \d{4})": "from",
    r"(?:jusqu.|ate )(?:au|ao|a|en)": "to",
    rf"{_NOT} (?:after|depois|apres|despues|post|dopo|nach)|prior to|prima del|pre-?(?= ?\d)": (
        "before"
    ),
    rf"{_NOT} (?:before|antes|avant|ante|prima|vor)|d\. de|(?:post|pos)-(?=\d)": "after",
    # Without a day, "v." is the French vers, and not May.
    r"(?<!\d)(?<!\b\d[-/. ])(?<!\d[/. ])(?<!\b\d\d-)(?<!\d\. )(?<!an )v\.?(?= ?\d{3})"
    r"|h\.?(?= ?\d{3})|em torno|en torno a": "circa",
    r"(?:7|vii|se[pt]t?)\.? ?br?\.?(?:o|e|er|is)": "september",
    r"(?:8|viii|out|oct)\.? ?br?\.?(?:o|e|er|is)": "october",
    r"(?:9|ix|nov)\.? ?br?\.?(?:o|e|er|is)": "november",
    r"(?:10|x|de[zc]|dic)\.? ?br?\.?(?:o|e|er|is)": "december",
    r"janr?\.r?o": "january",
    r"fevr?\.r?o": "february",
    r"m\.co": "march",
    r"(?:setr?|sept)\.?o": "september",
    r"outr?\.o": "october",
    r"novr?\.o": "november",
    r"dezr?\.?o": "december",
    r"sec\.?o(?= [ivx\d])": "century",
    r"ag\.to": "august",
    r"(?<=o )quarto": "quarter",
    r"(?<=o )terzo": "tercio",
    r"jours? compl(?:ementaires?)?|sans-?culottides?": "complementaire",
    r"[dl]['’](?=\w)|(?:mid|early|late)-(?=\w)|s\. ?l|d\. ?l|de la republique"
    r"|flor\.?(?= ?(?:\d{3}|ca?\b|s\b|sa?ec))"
    r"|[a-z]{5,7}-feira|(?:mon|tues|wednes|thurs|fri|satur|sun)day": "",
    # Numbers, folios and the years of other calendars are no dates.
    r"n\.?o\.? ?\d+|[nf]\.? ?\d{3}(?![-.?\dxu_])|a\. ?[hm]|i\. ?e"
    r"|(?<=\A\d{3} )(?:fl|ff|dias|copias|copies)|verso(?=\W*\Z)": "NO",
}
_PHRASE = re.compile(
    r"(?<![a-z])(?=[a-z]|\d\d?\.? ?b)"  # Only for speed.
    rf"(?:{'|'.join(f'({phrase})' for phrase in _PHRASES)})(?:(?![a-z])|(?<=[-'’]))"
)
_REPLACEMENTS = ("", *_PHRASES.values())


def with_phrases_as_words(plain: str) -> str:
    """Each phrase as one word. Those in capitals can come from nothing but a phrase."""
    return _PHRASE.sub(lambda found: f" {_REPLACEMENTS[found.lastindex or 0]} ", plain)


def _abbreviations(months: tuple[str, ...], kind: str, shortest: int) -> dict[str, tuple[str, int]]:
    return {
        name[:size]: (kind, number)
        for number, names in enumerate(months, 1)
        for name in names.split()
        for size in range(min(shortest, len(name)), len(name) + 1)
    }


def _vocabulary() -> dict[str, tuple[str, int]]:
    words = dict.fromkeys(_DECADES.split(), ("D", 10))
    for kind, names in _KINDS.items():
        words |= dict.fromkeys(names.split(), (kind, 0))
    words |= _abbreviations(_REPUBLICAN_MONTHS, "G", 4) | _abbreviations(_MONTHS, "M", 3)
    del words["jui"]  # Either juin or juillet.
    for number, names in enumerate((*_ORDINALS, *_LATER_ORDINALS.split()), 1):
        words |= dict.fromkeys(names.split(), ("n", number))
    last = "ultimo ultima last dernier derniere letztes letzte"
    words |= dict.fromkeys(last.split(), ("n", LAST))
    for number, numeral in enumerate(_ROMANS.split(), 1):
        words |= {numeral + ending: ("R", number) for ending in ("", "e", "eme", "o", "er", "th")}
    for number, names in _FRACTIONS.items():
        words |= dict.fromkeys(names.split(), ("F", number))
    return words | dict.fromkeys(("BC", "AD", "CAESAR", "ERA"), ("E", 0))


WORDS = _vocabulary()
"""Each word's kind and number."""
