"""The words for what official results count beside the parties, in several languages."""

from __future__ import annotations

import re
from functools import lru_cache

from evencut.inputs.vocabulary import fold, words

NO_TURNOUT, UNCOUNTED, VOTERS = range(3)

# Ballots that go to nobody, and those who stayed at home.
_UNCOUNTED = words(
    "blank blanks invalid spoilt spoiled rejected void null informal abstention abstentions "
    "abstained nonvoters undervotes overvotes leer leere ungültig ungültige ungültiger "
    "enthaltungen nichtwähler nichtwählende blanc blancs nul nuls blanco blancos nulo nulos "
    "abstención abstenciones branco brancos abstenção abstenções bianche nulle astenuti "
    "ongeldig ongeldige blanke blanka ugyldig ugyldige ogiltiga forkastede hylätyt mitättömät "
    "nieważne nieważnych neplatné neplatných érvénytelen nevažeći anulate geçersiz άκυρα λευκά "
    "αποχή недействительные недействительных недійсні פסולים 無効 無効票 无效票 무효 무효표 기권"
)
# All who voted or could have, which is no fewer than any party's votes.
_VOTERS = words(
    "valid formal turnout electorate electors eligible registered enrolled voters gültig gültige "
    "gültiger wahlberechtigte stimmberechtigte wähler wählende wahlbeteiligung inscrits votants "
    "exprimés participation válidos censo votantes participación electores emitidos eleitores "
    "inscritos comparecimento validi valide votanti elettori affluenza geldig geldige opkomst "
    "kiesgerechtigden giltiga gyldige godkjente röstberättigade stemmeberettigede valdeltagande "
    "hyväksytyt äänioikeutetut äänestäneet ważne ważnych uprawnionych frekwencja platné platných "
    "voliči érvényes geçerli seçmen έγκυρα εγγεγραμμένοι ψήφισαν действительные действительных "
    "избирателей явка дійсні כשרים מצביעים בזב 有効 有効票 有権者数 投票者数 有效票 선거인수 투표수"
)
_BESIDE = words(
    "% # number no of and or total all votes vote voter ballots ballot papers cast stimmen "
    "stimmzettel und insgesamt gesamt zahl anzahl der bulletins suffrages voix et ou de des en em "
    "y e votos electoral voti schede totale stemmen stemmer röster äänet głosy głosów liczba hlasy "
    "hlasů szavazatok oy oylar ψηφοδέλτια бюллетени бюллетеней число голоса קולות"
)
# Towns, counties, people and even parties are called these too.
_NAMES_TOO = words(
    "leer blanc blanco blanka branco null nul void formal informal nichtwähler quota"
)
_PHRASES = {
    re.compile(r"(?:total )?(?:votes|ballots) (?:cast|counted|issued)|abgegebene stimmen"): VOTERS,
    re.compile(r"did not vote|non voters|(?:votes |ballots )?not counted|quota"): UNCOUNTED,
}


@lru_cache(maxsize=4096)
def turnout_kind(label: object) -> int:
    """UNCOUNTED or VOTERS where all of a label's words are about ballots; else NO_TURNOUT.

    >>> [turnout_kind(n) for n in ("Invalid/blank votes", "Registered voters", "Free Voters")]
    [1, 2, 0]
    """
    text = fold(re.sub(r"\[[^\[\]]*\]", " ", label)) if isinstance(label, str) else ""
    telling = set(text.split()) - _BESIDE
    if not telling or not telling <= _UNCOUNTED | _VOTERS:
        return next((kind for form, kind in _PHRASES.items() if form.fullmatch(text)), NO_TURNOUT)
    return UNCOUNTED if telling & _UNCOUNTED else VOTERS


def may_be_a_name(label: str) -> bool:
    """Whether a word for ballots is also an ordinary name, as Leer and Blanco are."""
    return fold(label) in _NAMES_TOO


def mentions_turnout(heading: str) -> bool:
    """Whether one of a heading's words is about ballots or voters."""
    return not (_UNCOUNTED | _VOTERS).isdisjoint(fold(heading).split())
