"""Guesses the Windows code page of a file that is not Unicode.

A shop's file is nearly all digits, with a handful of foreign words: too little for the letter frequencies that
charset-normalizer goes by. So the common pages are first judged by whether they spell possible words.
"""

import re
from collections.abc import Callable
from functools import partial

_WESTERN = ("äöüß", "àâçéèêëîïôœùûü", "áéíñóúüªº", "áâãàçéêíóôõúªº", "àèéìòù", "åäöæøé")
_CENTRAL = ("ąćęłńóśźż", "áäčďéěíľĺňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CYRILLIC = re.compile("[\u0430-\u044f\u0451\u0454\u0456\u0457]+")
# The syllables that make up most Korean text: a sixth of those in the code page.
_COMMON_SYLLABLES = frozenset(
    "가각간갈감갑강개객거건검것게격견결경계고곡골공과관광교구국군권규그극근글금급기긴길김나난날남납내너년노농누는능니"
    "다단달담당대더데도독동되된두드든들등디딩라락란람랑래랙량러레력련렬령례로록론롤료류률르른를름리린림립링마막만말망"
    "매머먼메면명모목몰무문물미민밀바박반발방배백버번범법베벨변별병보복본볼봉부분불브블비빌사산살삼상새색생서석선설섬"
    "성세센소속손송수순술스습승시식신실심아안알암압야약양어언업에여역연열염영예오온완외요용우운울원월위유육율으은을음"
    "의이익인일임입자작잔장재저적전절점접정제조종주준중즈증지직진질집차착창책처척천철첨청체초총최추축출충취측층치칭카"
    "커컨케코크클키타탁탄탈탑태터테토톤통투트특틀티팀팅파판패팩퍼페편평포폭표품풍프플피필핑하학한할함합항해행향허험현"
    "협형호혼화확환활황회효후휴"
)
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SYMBOL = re.compile(r"m[²³]|£(?![^\W\d])|[€°µ×·®™§±½¼№«»…\xa0\u2013\u2014\u2018-\u201e]")
_SAMPLE_LINES, _SAMPLE_LETTERS, _SAMPLE_BYTES = 200, 100_000, 5_000_000
_CONVINCING_SHARE = 0.6
_OTHER_PAGES = ["cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874", "cp949"]


def _has_regular_case(word: str) -> bool:
    return word.islower() or word.isupper() or word.istitle()


def _latin_share(alphabets: tuple[str, ...], word: str) -> float:
    accented = {letter for letter in word.lower() if not letter.isascii()}
    has_plain_letter = len(word) == 1 or any(letter.isascii() for letter in word)
    return has_plain_letter and _has_regular_case(word) and any(accented <= set(letters) for letters in alphabets)


def _cyrillic_share(word: str) -> float:
    return _has_regular_case(word) and _CYRILLIC.fullmatch(word.lower()) is not None


def _everyday_share(page: str, everyday: bytes, word: str) -> float:
    """East Asian code pages keep their everyday characters in ranges of their own."""
    codes = [letter.encode(page, "replace") for letter in word if not letter.isascii()]
    return sum(re.fullmatch(everyday, code) is not None for code in codes) / len(codes)


# Among equals, the first wins.
_JUDGES: dict[str, Callable[[str], float]] = {
    "cp1252": partial(_latin_share, _WESTERN),
    "cp1250": partial(_latin_share, _CENTRAL),
    "gb18030": partial(_everyday_share, "gb18030", rb"[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]"),
    "cp1251": _cyrillic_share,
    "big5": partial(_everyday_share, "big5", rb"[\xa1-\xc6]."),
    "cp932": partial(_everyday_share, "cp932", rb"[\x81-\x83\x88-\x98]."),
}


def guess_code_page(data: bytes) -> str:
    start = data.rfind(b"\n", 0, foreign.start()) + 1 if (foreign := re.search(rb"[\x80-\xff]", data)) else 0
    lines = data[start : start + _SAMPLE_BYTES].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:_SAMPLE_LINES])
    shares = {page: _possible_share(sample, page) for page in _JUDGES}
    best = max(shares, key=lambda page: shares[page])
    if best not in ("cp1252", "cp1250") and _is_korean(sample):
        return "cp949"
    if shares[best] >= _CONVINCING_SHARE:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[*_JUDGES, *_OTHER_PAGES]).best()
    return guess.encoding if guess else best


def _is_korean(sample: bytes) -> bool:
    """Korean bytes spell possible Chinese words too. Chinese ones give rare syllables, or none, most of the time."""
    letters = {letter for letter in sample.decode("cp949", "replace") if letter.isalpha() and not letter.isascii()}
    # Two in five Chinese characters lie outside the syllables' range.
    if len(letters) >= 16 and all("가" <= letter <= "힣" and len(letter.encode("euc_kr")) == 2 for letter in letters):
        return True
    return len(letters & _COMMON_SYLLABLES) >= max(3, 0.75 * len(letters))


def _possible_share(sample: bytes, page: str) -> float:
    try:
        text = _SYMBOL.sub(" ", sample.decode(page)[:_SAMPLE_LETTERS])
    except UnicodeDecodeError:
        return -1
    shares = [_JUDGES[page](word) for word in _WORD.findall(text) if not word.isascii()]
    return sum(shares) / len(shares) if shares else 1
