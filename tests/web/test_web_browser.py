"""The page in Chromium, on a server that these tests start on loopback."""

import itertools
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from cli_support import evencut
from page_support import in_bash, serving
from playwright.sync_api import expect, sync_playwright

EXAMPLES = Path(__file__).parents[2] / "examples"
# Without these, Chromium calls its maker's servers.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += ["--disable-gpu", "--disable-quic", "--no-first-run"]
PATIENCE = 60_000  # ms, for a machine that runs other tests too
VISITS = itertools.count()
DROP = """([selector, name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(selector).dispatchEvent(event);
}"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which(os.environ.get("EVENCUT_BROWSER", "chromium"))
    if path is None:
        missing = "there is no browser: install chromium, or name it in EVENCUT_BROWSER"
        (pytest.fail if os.environ.get("EVENCUT_REQUIRE_BROWSER") else pytest.skip)(missing)
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def url(browser):
    with serving("--no-browser") as address:
        yield address


class Panel:
    """One job, as a user finds their way in it: by labels and roles."""

    def __init__(self, page):
        self.page, self.root = page, page.get_by_role("tabpanel")
        self.answer = self.root.get_by_role("region", name="Answer")
        self.read = self.root.get_by_role("region", name="What was read")
        self.headline = self.answer.get_by_role("heading", level=2)

    def field(self, label):
        return self.root.get_by_label(label, exact=True)

    def press(self, name):
        self.root.get_by_role("button", name=name).click()

    def choose_file(self, label, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(f"Choose a file: {label}")
        chooser.value.set_files(path)
        expect(self.root.get_by_role("button", name=f"Remove {path.name}")).to_be_visible()

    def settle(self):
        self.root.locator(".answer[aria-busy=false] .figure[aria-busy=false]").wait_for(
            state="attached"
        )

    def column(self, heading):
        self.settle()
        place = self.answer.locator("th").all_inner_texts().index(heading) + 1
        return self.answer.locator(f"td:nth-child({place})").all_inner_texts()

    def download(self, kind):
        with self.page.expect_download() as download:
            self.press(f"Download {kind}")
        assert download.value.suggested_filename.endswith(f".{kind.lower()}")
        return Path(download.value.path()).read_bytes()

    def check_downloads(self, *args, stdin=""):
        """They equal the command's output, both with these arguments and as the page shows it."""
        self.settle()
        for kind in ("csv", "json"):
            expected = evencut(*args, "--format", kind, stdin=stdin).out
            assert self.download(kind.upper()).decode() == expected
        shown = self.answer.locator("pre").text_content()
        assert in_bash(f"{shown} --format json", EXAMPLES).decode() == expected
        assert self.download("PDF").startswith(b"%PDF")
        assert self.answer.get_by_role("img").evaluate("image => image.naturalWidth") > 0


@pytest.fixture(scope="module")
def window(browser, url):
    """One window for all tests, since each takes a while to open, and what went wrong in it."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog))
    page.on("console", lambda m: m.text.startswith("Failed to load") or faults.append(m.text))
    own = (url, f"blob:{url}", "data:")
    page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
    return page, faults


@pytest.fixture
def visit(window, url):
    """Opens a job. No script may fail, break the policy, open a dialog or ask another host."""
    page, faults = window

    def open_job(job, width=1280, color_scheme="light"):
        page.set_viewport_size({"width": width, "height": 720})
        page.emulate_media(media="null", color_scheme=color_scheme)
        page.goto(f"{url}?{next(VISITS)}#{job.lower()}")  # a new address loads afresh
        panel = Panel(page)
        panel.settle()
        return panel

    faults.clear()
    yield open_job
    assert page.evaluate("localStorage.length + sessionStorage.length + document.cookie") == "0"
    assert not faults


def test_a_typed_list_and_a_kerf_without_its_unit(visit):
    cut = visit("Cut")
    cut.field("Your boards").fill("Oak, 96 in, 3\nPine, 72 1/2 in, 2")
    for label, text in {"Pieces": "14", "Kerf": "3", "Trim": "", "Step": "1/16in"}.items():
        cut.field(label).fill(text)
    cut.press("Kerf: 3mm")
    expect(cut.headline).to_have_text('14 pieces of length 24 1/16"')


def test_cut_from_start_to_download(visit):
    cut = visit("Cut")
    expect(cut.headline).to_have_text("16 pieces of length 791 mm")
    pasted = "Board\tLength\tQuantity\nOak\t2.4 m\t2\nAsh\t180 cm\t1\n"
    cut.field("Your boards").fill(pasted)
    expect(cut.root.get_by_text("Cleared the example's kerf, trim and step.")).to_be_visible()
    for label, text in {"Pieces": "7", "Kerf": "2mm", "Trim": "5mm", "Step": "5mm"}.items():
        cut.field(label).fill(text)
    assert cut.column("Pieces") == ["3", "1"]
    flags = "-k", 7, "--kerf", "2mm", "--trim", "5mm", "--step", "5mm"
    cut.check_downloads("cut", "-", *flags, stdin=pasted)


def test_seats_from_start_to_download(visit):
    seats, votes = visit("Seats"), EXAMPLES / "votes.csv"
    assert seats.column("seats") == ["36", "12", "17", "0", "45", "10", "0"]
    seats.choose_file("Votes", votes)
    seats.field("Seats").fill("99")
    seats.field("Method").select_option(label="D'Hondt (Jefferson)")
    seats.field("Threshold").fill("5%\nPirates=3%")
    seats.field("Margins").check()
    flags = "--seats", 99, "--threshold", "5%", "--threshold", "Pirates=3%"
    seats.check_downloads("apportion", votes, *flags, "--method", "dhondt", "--margins")
    seats.field("Methods side by side").check()
    expect(seats.headline).to_have_text("99 seats by 10 methods")
    expect(seats.field("Method")).to_be_disabled()
    seats.check_downloads("compare", votes, *flags)


def test_cake_from_start_to_download(visit):
    cake, house = visit("Cut"), EXAMPLES / "holiday-house.csv"
    cake.page.get_by_role("tab", name="Cake").click()
    expect(cake.headline).to_contain_text("at least 1/3")
    cake.page.evaluate(DROP, ["footer", house.name, house.read_text()])
    expect(cake.read).to_contain_text("From holiday-house.csv: 4 rows")
    cake.field("Shares in several parts").check()
    cake.check_downloads("cake", house, "--disconnected")


def test_a_system_stands_in_for_the_rules_that_were_typed(visit):
    seats, votes = visit("Seats"), EXAMPLES / "new-zealand-2023.csv"
    seats.choose_file("Votes", votes)
    seats.field("Seats").fill("50")
    seats.field("Electoral system").select_option(label="New Zealand")
    assert seats.column("seats")[:6] == ["48", "34", "15", "11", "8", "6"]
    expect(seats.field("Seats")).to_have_attribute("placeholder", "120 (law)")
    seats.check_downloads("apportion", votes, "--system", "new-zealand")
    seats.field("Electoral system").select_option(label="Own rules")
    expect(seats.headline).to_have_text("50 seats by sainte-lague")


def test_a_districts_file(visit):
    seats = visit("Seats")
    votes, districts = EXAMPLES / "district-votes.csv", EXAMPLES / "districts.csv"
    seats.choose_file("Votes", votes)
    seats.page.evaluate(DROP, ["#seats-districts", districts.name, districts.read_text()])
    expect(seats.headline).to_have_text("16 seats in 3 districts by sainte-lague")
    seats.check_downloads("apportion", votes, "--districts", districts)


def test_a_lot_is_the_same_in_the_table_the_files_and_the_command(visit):
    seats = visit("Seats")
    seats.field("Votes").fill("".join(f"P{n},100\n" for n in range(30)))
    seats.field("Seats").fill("15")
    seats.root.get_by_text("Ties, thresholds and bounds").click()
    seats.field("Ties").select_option(label="Lot")
    shown = seats.column("seats")
    expect(seats.answer.locator(".warning")).to_contain_text("decided by lot")
    again = in_bash(seats.answer.locator("pre").text_content() + " --format json", EXAMPLES)
    assert again == seats.download("JSON")
    assert [str(row["seats"]) for row in json.loads(again)["rows"]] == shown


def test_a_file_that_needs_a_choice(visit, tmp_path):
    seats, file = visit("Seats"), tmp_path / "count.csv"
    file.write_text("Party;Town;Country\nRed;1.250;310\nBlue;3.100;900\n")
    seats.choose_file("Votes", file)
    question = seats.root.get_by_role("group", name="How should this be read?")
    expect(question).to_contain_text("several columns could hold the votes")
    expect(seats.answer.locator("table")).to_be_hidden()
    seats.press("Column of numbers: Town such as")
    seats.press("Decimal mark: Comma")
    assert seats.column("votes") == ["1250", "3100"]
    expect(question).to_be_hidden()
    seats.press("Votes: column 3, Country")
    assert seats.column("votes") == ["310", "900"]
    # The next table is read afresh.
    seats.choose_file("Votes", EXAMPLES / "votes.csv")
    assert seats.column("votes")[0] == "284310"


def test_a_click_brings_a_row_back(visit):
    seats = visit("Seats")
    expect(seats.read.locator("s").first).to_have_text("Total")
    expect(seats.read).to_contain_text("Row 9 is a total.")
    seats.read.locator("s").first.click()
    assert seats.column("name")[-1] == "Total"
    seats.field("Count row 2").click()
    assert seats.column("name")[0] == "Liberals"
    # A new line would give the row's number to another row.
    seats.field("Votes").press("Control+Home")
    seats.field("Votes").press("Enter")
    assert "Total" not in seats.column("name")


def test_an_example_does_not_lose_what_was_typed(visit):
    cut = visit("Cut")
    cut.field("Your boards").fill("8 7 6")
    cut.field("Pieces").fill("9")
    cut.press("Feet and inches")
    expect(cut.headline).to_contain_text("14 pieces")
    cut.press("Back to my own input")
    expect(cut.headline).to_have_text("9 pieces of length 2")


@pytest.mark.parametrize("job", ["Cut", "Seats", "Cake"])
def test_names_full_of_markup_stay_text(job, visit):
    names = ["<img src=x onerror=alert(1)>", "</td><script>alert(2)</script>", "&amp; $x$ <b>"]
    table = "Name\tVotes\n" + "".join(f"{name}\t{91 + n * n}\n" for n, name in enumerate(names))
    panel = visit(job)
    panel.page.evaluate(DROP, ["body", "<svg onload=alert(3)>.csv", table])
    expect(panel.read).to_contain_text("<svg onload=alert(3)>.csv")
    panel.settle()
    for name in names:
        expect(panel.answer.locator("table").first).to_contain_text(name)
        expect(panel.read).to_contain_text(name)
    assert panel.root.locator("script, svg, b, img:not(.picture img)").count() == 0
    assert panel.answer.get_by_role("img").evaluate("image => image.naturalWidth") > 0


@pytest.mark.parametrize("kind", ["answer", "svg"])
def test_a_late_reply_never_replaces_a_newer_one(kind, visit):
    cut, held = visit("Cut"), []
    # Without this, the browser itself would drop the late reply.
    cut.page.evaluate(
        "() => { const own = fetch; fetch = (to, o) => own(to, { ...o, signal: null }) }"
    )
    cut.page.route(f"**/{kind}", lambda route: held.append(route), times=1)
    with cut.page.expect_request(f"**/{kind}"):
        cut.field("Pieces").fill("3")
    cut.field("Pieces").fill("30")
    cut.settle()
    picture = cut.answer.get_by_role("img").get_attribute("src")
    with cut.page.expect_event("requestfinished"):
        held[0].continue_()
    cut.download("CSV")  # by when the late reply has been dealt with
    expect(cut.headline).to_contain_text("30 pieces")
    assert cut.answer.get_by_role("img").get_attribute("src") == picture


def test_an_error_stands_beside_its_field_even_in_a_fold(visit):
    cut = visit("Cut")
    cut.field("Kerf").fill("3 bananas")
    expect(cut.field("Kerf")).to_have_accessible_description(re.compile("Kerf is '3 bananas'"))
    expect(cut.field("Kerf")).to_have_attribute("aria-invalid", "true")
    expect(cut.answer.get_by_role("img")).to_be_hidden()
    cut.field("Kerf").fill("")
    cut.field("Pieces").fill("")
    cut.press("Piece length")
    expect(cut.field("Piece length")).to_be_focused()


def test_a_file_past_the_limit_is_refused(visit, tmp_path):
    cut, file = visit("Cut"), tmp_path / "long.csv"
    file.write_bytes(b"1\n" * 10_000_001)
    cut.field("Your boards: file").set_input_files(file)
    expect(cut.root.get_by_text("long.csv is too large. The page takes at most")).to_be_visible()


def test_a_server_that_has_gone_is_named(visit):
    cut = visit("Cut")
    cut.page.route("**/answer", lambda route: route.abort(), times=1)
    cut.field("Pieces").fill("4")
    expect(cut.answer).to_contain_text("evencut does not answer")
    cut.press("Try again")
    expect(cut.headline).to_contain_text("4 pieces")


def test_the_keyboard_is_enough(visit):
    panel = visit("Cut")
    keys = panel.page.keyboard
    keys.press("Tab")
    keys.press("ArrowRight")
    expect(panel.page.get_by_role("tab", name="Seats")).to_be_focused()
    panel.settle()
    back = panel.field("Count row 9")
    for _ in range(60):
        if not back.evaluate("box => box === document.activeElement"):
            keys.press("Tab")
    keys.press("Space")
    assert panel.column("name")[-1] == "Total"
    expect(back).to_be_focused()


@pytest.mark.parametrize("job", ["Cut", "Seats", "Cake"])
def test_on_a_phone_every_field_fits_and_has_a_label(job, visit):
    panel = visit(job, width=320, color_scheme="dark")
    panel.root.locator("details").evaluate_all("all => all.forEach(one => one.open = true)")
    assert panel.page.evaluate("document.documentElement.scrollWidth") == 320
    unnamed = "all => all.filter(one => !one.labels.length && !one.ariaLabel).length"
    assert panel.root.locator("input, select, textarea").evaluate_all(unnamed) == 0


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_long_plan_prints_on_one_sheet(paper, visit):
    cut = visit("Cut", color_scheme="dark")
    cut.field("Your boards").fill("".join(f"B{n},{1500 + 137 * n} mm\n" for n in range(12)))
    cut.field("Pieces").fill("40")
    cut.settle()
    assert len(re.findall(rb"/Type /Page\b", cut.page.pdf(format=paper))) == 1
    cut.page.emulate_media(media="print")
    expect(cut.answer.get_by_role("img")).to_be_in_viewport(ratio=0.99)
    expect(cut.field("Pieces")).to_be_hidden()
