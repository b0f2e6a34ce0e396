"""Official exports, read unedited with flags alone."""

import shlex

from cli_support import evencut
from python_calamine import CalamineWorkbook


def apportion(path, flags):
    return evencut("apportion", path, *shlex.split(flags), "--format", "csv")


def test_the_census_workbook_gives_its_own_seats(shared_data):
    path = shared_data / "raw/us-census-2010-table1/ApportionmentPopulation2010.xls"
    run = apportion(path, "--value population --seats 435 --method hill")
    with CalamineWorkbook.from_path(path) as book:
        cells = book.get_sheet_by_index(0).to_python(skip_empty_area=False)[11:61]
    published = [(row[0].strip(), row[1], row[3]) for row in cells]
    assert [(r["name"], int(r["votes"]), int(r["seats"])) for r in run.csv()] == published
    assert "row 62 ('TOTAL1') is a total: left out" in run.err


def test_the_german_export(shared_data):
    rows = apportion(
        shared_data / "raw/de-kerg2-2025-excerpt/kerg2.csv",
        "--where Gebietsart=Bund --where Gruppenart=Partei --where Stimme=2 "
        "--seats 630 --threshold 5% --exempt SSW",
    ).csv()
    assert (len(rows), sum(int(row["votes"]) for row in rows)) == (29, 49_642_087)
    seats = {row["name"]: int(row["seats"]) for row in rows if row["seats"] != "0"}
    assert seats == {
        "CDU": 164,
        "AfD": 152,
        "SPD": 120,
        "GRÜNE": 85,
        "Die Linke": 64,
        "CSU": 44,
        "SSW": 1,
    }


def test_the_spanish_populations(shared_data):
    path = shared_data / "raw/es-ine-provinces-latin1/2852bsc.csv"
    rows = apportion(path, "--where Sexo=Total --where Periodo=2021 --seats 350").csv()
    people = {row["name"]: int(row["votes"]) for row in rows}
    assert (len(people), sum(people.values())) == (52, 47_385_107)
    assert people["02 Albacete"] == 386_464
    assert "15 Coruña, A" in people
    missing = apportion(path, "--where Sexo=Total --where Periodo=1997 --seats 350")
    assert missing.status == 2
    assert "column 4 (Total) is empty" in missing.err
