"""Real names in the usual encodings of their languages read right, or the readings are shown."""

import random
import subprocess
import sys

import pytest
from reading.wording import refused, with_flags

from evencut.reading.formats import code_pages
from evencut.reading.formats.encoding import decode
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.shape import read_entries

VOTES = {"Red": 5200, "Grüne": 3100, "Blue Party": 700}
CLEAN = "name,votes\nRed,5200\nGrüne,3100\nBlue Party,700\n"
NAMES = [
    ("cp1252 cp850 mac_roman", "München, Köln, Düsseldorf, Gießen, Berlin"),
    ("cp1252 cp850 mac_roman", "Besançon, Orléans, Nîmes, Isère, Côte-d'Or"),
    ("cp1252 cp850", "Málaga, Córdoba, Logroño, León, Ávila"),
    ("cp1252", "Guimarães, Bragança, Camões, Simões, Évora"),
    ("cp1252", "Jõgeva, Põlva, Võru, Pärnu, Tartu"),
    ("cp1252", "Sjálfstæðisflokkurinn, Viðreisn, Píratar, Miðflokkurinn"),
    ("cp1252", "Fianna Fáil, Sinn Féin, Aontú, Páirtí Sóisialach na hÉireann"),
    ("cp1252", "SPÖ, ÖVP, FPÖ, GRÜNE, NEOS, KPÖ"),
    ("cp1252", "Müller, Sørensen, Muñoz, Lefèvre, Gonçalves, Niccolò, Åberg"),
    ("cp1250 cp852", "Győr, Pécs, Hódmezővásárhely, Gödöllő, Nyíregyháza"),
    ("cp1250", "Sopron, Debrecen, Győr"),
    ("cp1250", "GYŐR, PÉCS, SZEGED, DEBRECEN"),
    ("cp1250 iso8859_2 cp852", "Prawo i Sprawiedliwość, Koalicja Obywatelska, Mniejszość, Śląsk"),
    ("cp1250 iso8859_2 cp852", "Plzeň, České Budějovice, Havířov, Třebíč, Šumperk"),
    ("cp1250 iso8859_2", "Košice, Prešov, Žilina, Trenčín, Piešťany"),
    ("cp1250 iso8859_2", "Bucureşti, Iaşi, Timişoara, Constanţa, Bacău"),
    ("cp1250 iso8859_2", "Varaždin, Šibenik, Čakovec, Đakovo, Petrović"),
    ("cp1250", "Domžale, Kočevje, Škofja Loka, Črnomelj, Maribor"),
    ("cp1254", "İstanbul, İzmir, Diyarbakır, Şanlıurfa, Muğla"),
    ("cp1254", "Ankara, Aydın, Balıkesir, Bursa"),
    ("cp1257", "Rīga, Liepāja, Jūrmala, Cēsis, Rēzekne"),
    ("cp1257", "Klaipėda, Šiauliai, Panevėžys, Marijampolė, Vilnius"),
    ("cp1258", "Hà Nô\u0323i, Đà Nă\u0303ng, Câ\u0300n Thơ, Ha\u0309i Pho\u0300ng"),
    ("cp1251 koi8_r cp866", "Единая Россия, КПРФ, ЛДПР, Новые люди, Яблоко"),
    ("cp1251 koi8_u", "Київ, Львів, Харків, Запоріжжя, Одеса"),
    ("cp1251", "София, Пловдив, Велико Търново, Бургас"),
    ("cp1251", "Београд, Нови Сад, Крагујевац, Краљево"),
    ("cp1253 iso8859_7", "Νέα Δημοκρατία, ΣΥΡΙΖΑ, ΠΑΣΟΚ, ΚΚΕ, Άρτα"),
    ("cp1255", "הליכוד, יש עתיד, העבודה, ירושלים"),
    ("cp1256", "القاهرة, الإسكندرية, الجيزة, أسوان"),
    ("cp874", "เชียงใหม่, ภูเก็ต, ขอนแก่น, สงขลา"),
    ("gbk", "北京市, 上海市, 广东省, 四川省, 黑龙江省"),
    ("big5", "臺北市, 高雄市, 新竹縣, 花蓮縣"),
    ("cp932 euc_jp", "自由民主党, 立憲民主党, 日本維新の会, れいわ新選組"),
    ("cp949", "더불어민주당, 국민의힘, 정의당, 개혁신당"),
]
# Names with accents, and the names without any among which each must be read.
LONE_NAMES = [
    ("cp1250", "Győr", "Budapest, Debrecen, Szeged, Miskolc, Eger, Sopron, Szolnok, Szombathely"),
    ("cp1250", "Győr, Gödöllő", "Budapest, Debrecen, Szeged, Miskolc, Pécs, Kecskemét"),
    ("cp1252", "Simões, Camões, Guimarães, São Paulo", "Silva, Santos, Pereira, Costa, Lisboa"),
    ("cp1252", "Võru, Põlva, Jõgeva, Jõhvi", "Tallinn, Tartu, Narva, Viljandi, Rakvere"),
    ("cp1252", "Köln, Fürth, Gießen, Grüne", "Berlin, Hamburg, Bremen, Dresden, SPD, CDU"),
    ("cp1252", "Isère, Nîmes, Rhône, Besançon, Orléans", "Paris, Lyon, Marseille, Lille, Nantes"),
    ("cp1252", "A Coruña, Logroño, Cádiz, León", "Madrid, Sevilla, Valencia, Bilbao, Murcia"),
    ("cp1252", "Forlì, Cefalù, Città di Castello", "Roma, Milano, Napoli, Torino, Palermo"),
    ("cp1252", "Tromsø, Bodø, Høyre, Rødt, Bærum", "Oslo, Bergen, Trondheim, Venstre, Drammen"),
    ("cp1252", "København, Køge, Næstved, Århus", "Odense, Aalborg, Esbjerg, Randers, Vejle"),
    ("cp1252", "Malmö, Umeå, Västerås", "Stockholm, Uppsala, Lund, Helsingborg, Kalmar"),
]


def table(names):
    return "".join(f"{name},7\n" for name in names)


def reread(text, encoding):
    """The text as it is read back, which must come with a note that it is a guess."""
    found, (note,) = decode(text.encode(encoding), "in.csv")
    assert "is not UTF-8: read it as" in with_flags(note)
    return found


@pytest.fixture
def entries(tmp_path):
    def read_saved(data, **flags):
        (tmp_path / "in.csv").write_bytes(data)
        return read_entries(Source(tmp_path / "in.csv"), ReadOptions(**flags))

    return read_saved


@pytest.fixture
def read(entries):
    def votes(data, **flags):
        weights = entries(data, **flags).weights
        return dict(zip(weights.names, weights.exact(), strict=True))

    return votes


@pytest.fixture
def notes(entries):
    return lambda data: "\n".join(map(with_flags, entries(data).notes))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252", "cp850"],
)
def test_encodings(read, encoding):
    assert read(CLEAN.encode(encoding)) == VOTES


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Grüne", "Rødt", "Fianna Fáil", "A Coruña", "São Paulo"]),
        ("cp1250", ["Łódź", "Śląskie", "Gdańsk"]),
        ("cp1250", ["Středočeský", "Plzeňský", "Zlínský"]),
        ("cp1251", ["Москва", "Самара", "Тверская область"]),
        ("koi8_r", ["Москва", "Самара", "Тверская область"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
        ("gbk", ["浙江", "重庆", "广东省"]),
        ("cp932", ["東京都", "ヒノキ", "すぎ"]),
        ("cp949", ["서울특별시", "부산광역시", "경기도", "제주"]),
    ],
)
def test_code_pages_are_found_and_reported(read, notes, encoding, names):
    data = "".join(f"{name},7\n" for name in names).encode(encoding)
    assert list(read(data)) == names
    assert f"('{names[0]}'); --encoding" in notes(data)


def test_a_doubtful_code_page_shows_the_readings(read):
    data = "北京,7\n广东,5\n".encode("gbk")
    with refused(r"--encoding\n +gb18030 +'北京'\n +cp949"):
        read(data)
    assert read(data, encoding="gbk") == {"北京": 7, "广东": 5}


@pytest.mark.parametrize(
    ("encoding", "names"), [(page, names) for pages, names in NAMES for page in pages.split()]
)
def test_names_in_many_languages(encoding, names):
    for header in ("", "name,votes\n"):
        text = header + table(names.split(", "))
        assert reread(text, encoding) == text


@pytest.mark.parametrize(
    ("encoding", "name", "others"),
    [(page, name, others) for page, names, others in LONE_NAMES for name in names.split(", ")],
)
def test_one_name_decides(encoding, name, others):
    rng, others = random.Random(name), others.split(", ")
    for size in range(2, len(others) + 1):
        for header in ("", "name,votes\n"):
            text = header + table(rng.sample([name, *rng.sample(others, size)], size + 1))
            assert reread(text, encoding) == text


@pytest.mark.parametrize(
    "name",
    [
        *("Women’s Party", "Presqu’île", "north–south", "Parti\xa0socialiste", "Berlin\xa0"),
        *("Oak 2×4", "Pipe ½", "Rod Ø12", "Tile m²", "Foil 20 µm", "Bend 45°", "Lot nº 3"),
        *("Fee £5", "Cost (€)", "“Other”", "«Autres»", "Others¹", "Others…", "Prêt à porter"),
    ],
)
def test_western_signs_are_not_taken_for_letters(name):
    text = table(["Red", name, "Blue"])
    assert reread(text, "cp1252") == text


@pytest.mark.parametrize("name", ["Tromsø", "BODØ", "Cefalù", "Nîmes", "Wœrth", "België", "Irã"])
def test_one_western_letter_in_its_place_needs_no_statistics(monkeypatch, name):
    monkeypatch.setitem(sys.modules, "chardet", None)
    text = table(["Red", name, "Blue"])
    assert reread(text, "cp1252") == text


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(("cp1257", name) for name in ("Itālija", "Indonēzija", "Sīrija", "Marijampolė")),
        *(("cp1250", name) for name in ("Istočna", "Turčija", "Africa Centrală")),
        ("mac_roman", "Castellón"),
    ],
)
def test_one_western_letter_out_of_place_tells_of_another_code_page(encoding, name):
    text = table([name])
    assert reread(text, encoding) == text


def test_a_narrow_lead_over_a_western_reading_is_not_trusted(read):
    with refused("cp1252 +'Vlorë'"):
        read(table(["Vlorë", "Berat"]).encode("cp1252"))


def test_abbreviations_alone_are_not_misread(read):
    with refused("cp1251 +'КПРФ'"):
        read(table(["КПРФ", "ЛДПР", "ЕР", "СРЗП"]).encode("cp1251"))


def test_bytes_that_spell_nothing_ask_for_the_encoding(read):
    with refused("name its encoding with --encoding"):
        read(b"A\x81\xb0\xb1b,7\nB\xb2\x8d\xb9\xffc,5\n")


@pytest.mark.parametrize("line_end", ["\n", "\r", ";"])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1250", ["Győr", "Pécs"]), ("cp932", ["東京都", "ヒノキ"]), ("gbk", ["浙江省", "重庆市"])],
)
def test_a_long_file_is_judged_by_a_sample(monkeypatch, encoding, names, line_end):
    sizes = []
    guess = code_pages.guess_code_page

    def measured(sample, label):
        sizes.append(len(sample))
        return guess(sample, label)

    monkeypatch.setattr(code_pages, "guess_code_page", measured)
    rows = ["Other,1"] * 50_000 + [f"{name},{n}" for n in range(50_000) for name in names]
    text = line_end.join(rows)
    assert reread(text, encoding) == text
    assert sizes[0] < 300_000


def test_the_telling_names_may_come_last():
    text = table(["Kraków"] * 50_000 + ["Łódź", "Gdańsk", "Białystok"] * 2000)
    assert reread(text, "cp1250") == text


def test_a_stray_byte_in_a_long_utf8_file_is_placed(read):
    with refused("row 50001: .* not valid utf-8"):
        read(table(["Grüne"] * 50_000).encode() + b"L\xe9e,2\n")


def test_utf8_imports_no_guesser():
    script = (
        "import sys; from evencut.reading.formats.encoding import decode;"
        "decode('Gy\\u0151r,5'.encode(), 'a.csv');"
        "assert not {'chardet', 'evencut.reading.formats.code_pages'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
