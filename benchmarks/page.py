"""The page in Chromium: the time from a keystroke to the new figures, and to the new picture."""

from __future__ import annotations

import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import aim_at_most, print_table

TARGET = 200  # ms, for the figures of ordinary input
CHANGES = 9
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += ["--disable-gpu", "--disable-quic", "--no-first-run"]
# Changes a field, and returns the milliseconds until each part is drawn for it.
CHANGE = """async ([id, value]) => {
  const field = document.getElementById(id), panel = field.closest("[role=tabpanel]");
  const start = performance.now();
  if (field.type === "checkbox") field.checked = !field.checked; else field.value = value;
  field.dispatchEvent(new Event("input"));
  const times = [];
  for (const part of [".answer", ".figure"]) {
    while (panel.querySelector(part).ariaBusy === "true") await new Promise(requestAnimationFrame);
    if (part === ".figure") await panel.querySelector(".picture img").decode();
    times.push(performance.now() - start);
  }
  return times;
}"""


def votes(folder: Path, count: int) -> Path:
    rng, path = random.Random(count), folder / f"{count}.csv"
    rows = (f"Party {n},{rng.randint(10**5, 10**7)}\n" for n in range(count))
    path.write_text("name,votes\n" + "".join(rows))
    return path


def measure(page: Page, field: str, first: int) -> tuple[float, float]:
    times = [page.evaluate(CHANGE, [field, str(first + n)]) for n in range(CHANGES + 1)][1:]
    figures, picture = map(statistics.median, zip(*times, strict=True))
    return figures, picture


def command_time(page: Page, folder: Path) -> float:
    """The milliseconds of the command that the page shows, which must have the same headline."""
    command = page.locator(".command pre").text_content() or ""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    times = []
    for _ in range(3):
        start = time.perf_counter()
        options = {"cwd": folder, "env": os.environ | {"PATH": path}, "capture_output": True}
        run = subprocess.run(["bash", "-c", command], check=True, text=True, **options)
        times.append(1000 * (time.perf_counter() - start))
    assert run.stdout.startswith(page.locator(".answer h2").inner_text())
    return min(times)


def table(page: Page, url: str, folder: Path) -> None:
    lines = []
    for name, field, first, count, is_compared in [
        ("Cut, the example", "cut-k", 16, 0, False),
        ("Seats, the example", "seats-seats", 120, 0, False),
        ("Cake, the example", "cake-disconnected", 0, 0, False),
        ("Methods side by side, the example", "seats-seats", 120, 0, True),
        ("435 seats among 50 names", "seats-seats", 435, 50, False),
        ("435 seats among 10,000 names", "seats-seats", 435, 10_000, False),
        ("435 seats among 900,000 names (18 MB)", "seats-seats", 435, 900_000, False),
    ]:
        page.goto("about:blank")
        page.goto(f"{url}#{field.partition('-')[0]}")
        if count:
            page.locator("input[type=file]").first.set_input_files(votes(folder, count))
            page.get_by_text(f"From {count}.csv").wait_for()
        if is_compared:
            page.check("#seats-compare")
        page.locator(".figure[aria-busy=false]").wait_for()
        figures, picture = measure(page, field, first)
        if count <= 10_000:
            aim_at_most(TARGET, figures, f"{name}, ms to the figures")
        ratio = figures / command_time(page, folder)
        lines.append([name, f"{figures:.0f}", f"{picture:.0f}", f"{ratio:.2f}"])
    print_table(["Input", "Figures (ms)", "Picture (ms)", "Figures, times the command"], lines)


def main() -> None:
    browser = shutil.which(os.environ.get("EVENCUT_BROWSER", "chromium"))
    if browser is None:
        raise SystemExit("there is no browser: install chromium, or name it in EVENCUT_BROWSER")
    serve = [sys.executable, "-m", "evencut", "serve", "--port", "0", "--no-browser"]
    with (
        subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
    ):
        try:
            url = re.findall(r"http\S+", server.stdout.readline())[0]
            page = playwright.chromium.launch(executable_path=browser, args=QUIET).new_page()
            table(page, url, Path(folder))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
