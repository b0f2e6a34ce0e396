"""Official exports, read unedited with flags alone."""

import csv
import shlex

import pytest
from cli_support import evencut, proposed
from python_calamine import CalamineWorkbook


def apportion(path, flags):
    return evencut("apportion", path, *shlex.split(flags), "--format", "csv")


@pytest.mark.filterwarnings("ignore:The default load_merged_cells")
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
    assert followed(path, "--seats 350").csv() == rows
    missing = apportion(path, "--where Sexo=Total --where Periodo=1997 --seats 350")
    assert missing.status == 2
    assert "column 4 (Total) is empty" in missing.err


def seats_in(rows):
    return {row["name"]: int(row["seats"]) for row in rows if row["seats"] != "0"}


def followed(path, flags):
    """The run of the command that the error for these flags proposes."""
    (command,) = proposed(apportion(path, flags))
    return evencut(*command)


def test_the_census_estimates(shared_data):
    path = shared_data / "raw/us-census-estimates-2023/NST-EST2023-POP.xlsx"
    flags = "--seats 435 --method hill"
    everyone = apportion(path, f"{flags} --value 2023")
    assert len(everyone.csv()) == 52
    assert proposed(apportion(path, flags)) == []  # nothing says whether Puerto Rico counts
    flags += " --value 2023 --where '1!=Puerto Rico' --where '1!=District of Columbia'"
    seats = seats_in(apportion(path, flags).csv())
    assert (len(seats), seats["California"]) == (50, 50)


def test_the_knesset_by_locality(shared_data):
    path = shared_data / "raw/il-knesset-2022-localities/expc.csv"
    flags = "--seats 120 --method dhondt --threshold 3.25%"
    run = apportion(path, f"{flags} --sum --value 8-47")
    assert list(seats_in(run.csv()).values()) == [5, 7, 5, 14, 12, 6, 31, 5, 24, 11]
    assert followed(path, flags).out == run.out


@pytest.mark.parametrize("rows", ["--sum", "--where Gebiet=Bundesgebiet"])
def test_the_wide_german_export(shared_data, rows):
    path = shared_data / "raw/de-kerg-2013-wide/kerg.csv"
    run = apportion(path, f"{rows} --value 'Zweitstimmen Vorläufig' --seats 598")
    votes = [int(row["votes"]) for row in run.csv()]
    assert votes[:6] == [14913921, 11247283, 2082305, 3752577, 3690314, 3243335]
    assert sum(votes) == 43702474
    asked = apportion(path, "--seats 598")
    assert "--value 'Zweitstimmen Vorläufig'" in asked.err
    assert proposed(asked) == []


def test_the_spanish_workbook(shared_data):
    case = shared_data / "elections/es-congress-2023"
    flags = f"--districts {case / 'districts.csv'} --method dhondt --district-threshold 3%"
    run = followed(shared_data / "raw/es-congress-2023-workbook/PROV_02_202307_1.xlsx", flags)
    with (case / "expected.csv").open(encoding="utf-8") as file:
        published = {(row["district"], row["name"], row["seats"]) for row in csv.DictReader(file)}
    found = {(row["district"], row["name"], row["seats"]) for row in run.csv()}
    assert {row for row in found if row[2] != "0"} == {row for row in published if row[2] != "0"}


def test_eurostat(shared_data):
    path = shared_data / "raw/eurostat-population/tps00001.tsv"
    assert "latest year:\n  --value 2019\n" in apportion(path, "--seats 705").err
    rows = apportion(path, "--seats 705 --value 2019 --where 2019!=:").csv()
    people = {row["name"]: int(row["votes"]) for row in rows}
    assert people["JAN,FR"] == 67_012_883
    assert max(people, key=people.get) == "JAN,DE"


def test_the_polish_parties_are_proven_by_the_valid_votes(shared_data):
    folder = shared_data / "raw/pl-sejm-2023-districts"
    rows = followed(
        folder / "2023_by_district.csv",
        f"--districts {folder}/okregi_sejm_2023.csv --districts-seats 2 --districts-name 1",
    ).csv()
    assert (len({row["name"] for row in rows}), sum(int(row["seats"]) for row in rows)) == (12, 460)


SLOVAK_LAW = "--seats 150 --threshold 5% --method hagenbach-bischoff-quota"


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("sk-council-2023/NRSR2023_SK_tab03a.csv", "--value 3"),
        ("sk-council-2023-regions/NRSR2023_SK_tab03b.csv", "--value 5 --name 4 --sum"),
    ],
)
def test_nothing_is_proposed_for_the_slovak_files(shared_data, name, flags):
    asked = apportion(shared_data / "raw" / name, SLOVAK_LAW)
    assert proposed(asked) == []
    assert "Počet platných hlasov" in asked.err
    run = apportion(shared_data / "raw" / name, f"{SLOVAK_LAW} {flags}")
    assert list(seats_in(run.csv()).values()) == [32, 16, 11, 10, 42, 27, 12]


def test_upper_austria_is_counted_once(shared_data):
    rows = followed(shared_data / "raw/at-upper-austria-2019/NRW_OOE_2019.tsv", "--seats 32").csv()
    votes = [310611, 187173, 147873, 61853, 12451, 115983, 4750, 310, 4092]
    assert [int(row["votes"]) for row in rows] == votes
