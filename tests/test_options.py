"""Every way in follows the table of options, and no option is ignored in silence."""

import contextlib
import dataclasses
import inspect
import re
from pathlib import Path
from unittest import mock

import pytest
from cli_support import evencut

import evencut as package
from evencut import InputError, System, elect
from evencut.cli.program import SUMMARIES
from evencut.elections.elect import RuleOptions
from evencut.elections.stages import STAGES, run_stages
from evencut.jobs import apportion as job
from evencut.jobs.options import flag_for
from evencut.options import BY_DISTRICT, SWITCH, options_of
from evencut.reading.source import ReadOptions
from evencut.seats.short import apportion_short
from evencut.web.form import FIELDS

RULES = options_of("elect")
FLAGS = [(command, name) for command in SUMMARIES for name in options_of(command)]
DOCS = "\n".join(
    page.read_text(encoding="utf-8") for page in (Path(__file__).parents[1] / "docs").glob("*.md")
)


def parameters(function):
    return set(inspect.signature(function).parameters)


def test_elect_takes_the_rules_of_the_table():
    assert parameters(elect) - {"votes", "system"} == set(RULES)
    assert {*RuleOptions.__annotations__, "seats", "district_seats"} == set(RULES)


def test_a_system_has_the_keys_of_the_table():
    assert {key.name for key in dataclasses.fields(System)} == set(options_of("system"))


@pytest.mark.parametrize(
    "name", ["apportion", "apportion_districts", "biproportional", "apportion_many", "compare"]
)
def test_other_functions_for_seats_take_rules_of_the_table(name):
    inputs = {"weights", "votes", "matrix", "methods"}
    assert parameters(getattr(package, name)) - inputs <= set(RULES)


def test_every_rule_has_a_flag():
    by_other_flags = {"district_seats", "keep_won"}  # --districts, and --without keep-won
    assert set(RULES) - by_other_flags <= set(options_of("apportion"))


def test_every_option_of_the_readers_has_a_flag():
    assert set(ReadOptions._fields) <= {name for _, name in FLAGS} | {
        "districts",
        "amounts",
        "sticks",
    }


def test_every_rule_is_read_by_the_plan_or_a_stage():
    folder = Path(inspect.getfile(run_stages)).parent
    readers = ("plan", "district_plan", "stages", "levelling", "biproportional/seat_matrix")
    source = "".join((folder / f"{name}.py").read_text(encoding="utf-8") for name in readers)
    assert not [name for name in RULES if f'"{name}"' not in source]


def test_every_stage_is_switched_by_rules_and_cites_a_statute():
    for stage in STAGES:
        assert set(stage.options) <= set(RULES)
        assert re.search(r"§|\b(arts?|ss?)\. \d|No law", stage.run.__doc__), stage.name


@pytest.mark.parametrize("command", SUMMARIES)
def test_the_help_has_exactly_the_flags_of_the_table(command):
    shown = re.findall(r"^  (?:-\w, )?--([a-z-]+)", evencut(command, "--help").out, re.M)
    listed = [(spec.spellings or [spec.name])[-1] for spec in options_of(command).values()]
    assert sorted(shown) == sorted(name.replace("_", "-") for name in [*listed, "help"])


@pytest.mark.parametrize(("command", "name"), FLAGS)
def test_every_flag_is_in_the_docs(command, name):
    spellings = options_of(command)[name].spellings or [name]
    assert any((word if word[0] == "-" else flag_for(word)) in DOCS for word in spellings)


@pytest.mark.parametrize(("job", "command"), [("cut",) * 2, ("seats", "apportion"), ("cake",) * 2])
def test_the_page_has_a_field_for_every_flag_that_names_no_file(job, command):
    of_files = {"format", "output", "plot", "plot_steps", "districts"}
    assert set(FIELDS[job]) - {"compare"} == set(options_of(command)) - of_files


VOTES = {
    "N": {"A": 5200, "B": 2900, "C": 1500, "D": 400},
    "S": {"A": 3300, "B": 700, "C": 1900, "D": 1100},
}
NATIONAL = {party: VOTES["N"][party] + VOTES["S"][party] for party in VOTES["N"]}
SEATS = {"N": 6, "S": 5}
# A value for each rule that is no switch.
VALUES = {
    "seats": 11,
    "method": "dhondt",
    "first_divisor": "2.9",
    "min_seats": 2,
    "max_seats": 3,
    "base_seats": 2,
    "threshold": "10%",
    "district_threshold": "12%",
    "exempt": "D",
    "blank": 9000,
    "ties": "random",
    "seed": 3,
    "alliances": [["B", "D"]],
    "suballiances": [["B", "D"]],
    "alliance_limit": 2,
    "won": {"D": 3},
    "exempt_if_won": 1,
    "district_seats": SEATS,
    "levelling": "each-district",
    "levelling_seats": 2,
    "party_seats": {"A": 3, "B": 3, "C": 3, "D": 2},
}


def value_of(name):
    spec = RULES[name]
    return not spec.is_on if spec.kind is SWITCH else VALUES[name]


def with_needs(*names):
    """These rules, and all that they need."""
    options = {}
    for name in names:
        name = "district_seats" if name == BY_DISTRICT else name
        options |= with_needs(*RULES[name].needs) | {name: value_of(name)}
    return options


def in_python(options):
    if "district_seats" not in options and "parties_first" not in options:
        return elect(NATIONAL, **{"seats": 11} | options)
    by_cell = {"won": {"S": {"D": 3}}, "blank": {"N": 9000}}
    options = options | {name: by_cell[name] for name in by_cell.keys() & options.keys()}
    return elect(VOTES, **{"seats": 11} | options)


def as_flags(options, folder):
    """The same election for the command."""
    (folder / "seats.csv").write_text("district,seats\nN,6\nS,5\n")
    rows = [f"{d},{p},{n},{3 * (d + p == 'SD')}" for d in VOTES for p, n in VOTES[d].items()]
    (folder / "votes.csv").write_text("\n".join(["district,party,votes,taken", *rows]))
    by_district = "district_seats" in options or "parties_first" in options
    flags = [folder / "votes.csv"] if by_district else [f"{p}={n}" for p, n in NATIONAL.items()]
    for name, value in ({"seats": 11} | options).items():
        if name == "district_seats":
            flags += ["--districts", folder / "seats.csv"]
        elif name == "won" and by_district:
            flags += ["--won", "taken"]
        elif isinstance(value, bool):
            flags += [flag_for(name)] if value else ["--without", name]
        elif isinstance(value, dict):
            flags += [f"{flag_for(name)}={party}={n}" for party, n in value.items()]
        else:
            flags += [flag_for(name), "+".join(value[0]) if isinstance(value, list) else value]
    return flags


def outcome(options):
    try:
        result = in_python(options)
    except InputError:
        return None
    return result.totals() if hasattr(result, "totals") else result.to_dict()


# What some rules are tried with, since they have no effect alone.
COMPANY = {"exempt": ["threshold"], "blank": ["threshold"], "ties": ["seed"], "seed": ["ties"]}


@pytest.mark.parametrize("beside", [(), ("district_seats",), ("levelling",), ("biproportional",)])
@pytest.mark.parametrize("name", RULES)
def test_a_flag_does_what_its_argument_does(name, beside, tmp_path):
    options = with_needs(*beside, name, *COMPANY.get(name, ()))
    run = evencut("apportion", *as_flags(options, tmp_path), "--format=csv")
    if name == "blank" and beside:
        assert "--districts-blank" in run.err  # the command has these in the districts' file
    elif (expected := outcome(options)) is None:
        assert run.status == 2
    else:
        seats = dict.fromkeys(NATIONAL, 0)
        for row in run.csv():
            seats[row["name"]] += int(row["seats"])
        assert seats == expected


@pytest.mark.parametrize("name", RULES)
def test_no_flag_is_lost_on_its_way_to_the_plan(name, tmp_path):
    flags = as_flags(with_needs(name, *COMPANY.get(name, ())), tmp_path)
    with mock.patch.object(job, "read_plan", wraps=job.read_plan) as read_plan:
        evencut("apportion", *flags)
    _, law = read_plan.call_args.args
    assert law.options.get(name) is not None


@pytest.mark.parametrize("name", sorted(parameters(package.apportion) & set(RULES)))
def test_the_shortcut_for_short_lists_loses_no_option(name):
    patch = mock.patch("evencut.elections.apportion.apportion_short", return_value=None)
    with patch as short, contextlib.suppress(InputError):
        package.apportion(NATIONAL, **{"seats": 11, name: value_of(name)})
    assert short.called == (name in parameters(apportion_short))


@pytest.mark.parametrize(
    ("name", "other"), [(name, other) for name, spec in RULES.items() for other in spec.excludes]
)
def test_rules_that_do_not_go_together_are_refused(name, other, tmp_path):
    options = with_needs(name, other)
    with pytest.raises(InputError, match=r"does not go with|applies to one list only"):
        in_python(options)
    run = evencut("apportion", *as_flags(options, tmp_path))
    assert (run.status, run.out) == (2, "")
    assert re.search("does not go with|applies to one list only", run.err)


@pytest.mark.parametrize("name", [name for name, spec in RULES.items() if spec.needs])
def test_a_rule_without_what_it_needs_is_refused(name, tmp_path):
    with pytest.raises(InputError, match="needs") as caught:
        in_python({name: value_of(name)})
    assert caught.value.option == name
    run = evencut("apportion", *as_flags({name: value_of(name)}, tmp_path))
    assert (run.status, run.out) == (2, "")
    assert "needs" in run.err


@pytest.mark.parametrize("name", [n for n in RULES if n in options_of("system")])
def test_a_key_of_a_system_does_what_its_argument_does(name):
    options = with_needs(name, *COMPANY.get(name, ()))
    system = {key: options.pop(key) for key in list(options) if key in options_of("system")}
    assert outcome({"system": system} | options) == outcome(system | options)


def test_the_last_of_two_values_wins_with_a_warning():
    run = evencut("apportion", "A=5", "B=3", "--seats", 4, "--seats", 8, "--format=csv")
    assert [row["seats"] for row in run.csv()] == ["5", "3"]
    assert run.err.startswith("warning: --seats is given as '4' and '8'")
    assert not evencut("apportion", "A=5", "B=3", "--seats", 8, "--seats", 8).err


@pytest.mark.parametrize(
    ("command", "name"),
    [(c, name) for c, name in FLAGS if options_of(c)[name].kind.field not in ("switch", "lines")],
)
def test_every_flag_with_one_value_speaks_up_when_it_has_two(command, name):
    flag = flag_for(name)
    run = evencut(command, "no-such.csv", flag, "x", flag, "y")
    assert f"{flag} is given as 'x' and 'y'" in run.err


def test_mixed_lengths_are_another_problem():
    run = evencut("cut", 2400, 2400, "--length", 1100, "--length", 720)
    assert (run.status, run.out) == (2, "")
    assert "mixed lengths are another problem" in run.err
