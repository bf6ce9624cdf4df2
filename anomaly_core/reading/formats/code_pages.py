"""Guess the code page of text that is not Unicode, by which one spells its words plausibly."""

import re

import charset_normalizer

VOWEL = "[aeiouyáéíóú]"
# Each language's accented letters. Those that share a byte with another language's letter count
# only where they can stand in a word: "Gdañsk" is not Spanish, and "Pøerov" is not Danish.
WESTERN = {
    "German": "[äöüß]",
    "French": rf"[éâîôûëïüÿ]|ç(?=[aouâ])|[àù]\b|\Bè(?!{VOWEL})\B|ê(?=[tmnlcpv])|œ(?=[uid])",
    "Spanish": f"[áéíóúü]|(?<={VOWEL})ñ(?={VOWEL})",
    "Portuguese": r"[áéíóúâôàç]|ê(?=[nsm]|\b)|ã(?=[oe])|õ(?=e)",
    "Italian": rf"[éàù]\b|(?<!e)[èìò]\b|(?<={VOWEL}[^aeiou])ò",
    "Nordic": rf"[åäöé]|ø(?![aeiíá])|æ(?!{VOWEL})\B",
}
CENTRAL = {
    "Polish": "[ąćęłńóśźż]",
    "Czech and Slovak": "[áäčďéěíľňóôřšťúůýž]",
    "Hungarian": "[áéíóöőúüű]",
    "Romanian": "[ăâîşţ]",
    "Croatian and Slovene": "[čćđšž]",
}
# A tie goes to the earlier one.
LATIN = [
    ("cp1252", WESTERN),
    ("cp1254", {"Turkish": "[çıöşüâî]|(?<=[aeıioöuü])ğ"}),
    ("cp1250", CENTRAL),
    ("cp1252", {"Icelandic": "[áéíóúýöæðþ]"}),
    ("iso8859-2", CENTRAL),
]
SIGNS = re.compile(r"[°µ€§±×·–—‘’“”„«»…‰®©™²\xa0]|(?<=m)³|[£¥½¼](?!\w)|[ºª][cf]?\b|(?<!\w)[¿¡]")
OTHER_SCRIPTS = ["cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253"]
MOST_WORDS, LONGEST_WORD = 300, 100


def guess_code_page(words: list[bytes]) -> str:
    """Return the most likely code page of some words that each hold a non-ASCII byte."""
    words = [word[:LONGEST_WORD] for word in words[:MOST_WORDS]]
    oddities = [_oddities(words, *candidate) for candidate in LATIN]
    latin = LATIN[oddities.index(min(oddities))][0]
    sample = b" ".join(words)
    # Short Cyrillic and Greek words can pass for Latin ones, but lie wholly in the last quarter.
    is_latin = not min(oddities)[0] and re.search(rb"[A-Za-z\x80-\xbf]", sample)
    # Latin text has an accent here and there; other scripts have whole runs of high bytes.
    if is_latin or not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return latin
    best = charset_normalizer.from_bytes(sample, cp_isolation=[*OTHER_SCRIPTS, latin]).best()
    return best.encoding if best else latin


def _oddities(words: list[bytes], page: str, languages: dict[str, str]) -> tuple[int, int]:
    """Count the characters that do not fit: if each word has its own language, and if all share
    one.
    """
    texts = [word.decode(page, "replace").replace("İ", "ı").lower() for word in words]
    counts = [
        [_beyond_ascii(re.sub(letters, "a", SIGNS.sub(" ", text))) for text in texts]
        for letters in languages.values()
    ]
    return sum(map(min, zip(*counts, strict=True))), min(map(sum, counts))


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))
