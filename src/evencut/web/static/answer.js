// The answer: its headline, picture, tables and notes, and the ways to take it along.

import { button, el, fill, sentence } from "./dom.js";

export class Answer {
  constructor({ id, pictureName, act, download, retry }) {
    Object.assign(this, { pictureName, act, retry });
    this.headline = el("h2", { id: `${id}-headline`, tabindex: -1 }, "Working…");
    this.lines = el("div", { class: "lines" });
    this.warnings = el("ul", { class: "notes" });
    this.picture = el("img", { alt: "", hidden: true, onclick: () => this.#enlarge() });
    this.noPicture = el("p", { class: "hint", hidden: true });
    this.enlarger = button(
      { class: "link enlarge", onclick: () => this.#enlarge() },
      "Enlarge the picture",
    );
    this.frame = el("div", { class: "picture" }, el("div", {}, this.picture));
    this.figure = el("div", { class: "figure" }, this.frame, this.enlarger, this.noPicture);
    this.tables = el("div", { class: "tables" });
    this.notes = el("ul", { class: "notes" });
    this.failure = el("p", { class: "error", role: "alert", hidden: true });
    this.actions = el(
      "div",
      { class: "actions", role: "group", "aria-label": "Take it along", hidden: true },
      ["csv", "json", "pdf"].map((kind) => {
        const name = kind.toUpperCase();
        return button(
          { class: "download", "aria-label": `Download ${name}`, onclick: () => download(kind) },
          name,
        );
      }),
      button({ onclick: () => this.drawn.then(() => print()) }, "Print"),
    );
    const parts = [this.warnings, this.figure, this.tables, this.notes, this.#commandBox(id)];
    this.body = el("div", { class: "body", hidden: true }, parts);
    this.element = el(
      "section",
      { class: "card answer", "aria-label": "Answer" },
      el("header", {}, el("div", { class: "title" }, this.headline, this.lines), this.actions),
      this.failure,
      this.body,
    );
    this.bar = this.#bar();
  }

  #commandBox(id) {
    const named = { id: `${id}-command`, "aria-labelledby": `${id}-command-title` };
    this.command = el("pre", { tabindex: 0, role: "group", ...named });
    this.copier = button({ onclick: () => this.#copy(), "aria-live": "polite" }, "Copy");
    const title = el("h3", { id: `${id}-command-title` }, "The same in Bash or zsh");
    return el("div", { class: "command" }, el("div", {}, title, this.copier), this.command);
  }

  async #copy() {
    getSelection().selectAllChildren(this.command);
    try {
      await navigator.clipboard.writeText(this.command.textContent);
      this.copier.textContent = "Copied";
    } catch {
      // The clipboard is closed to a page that comes from another machine without encryption.
      this.copier.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    }
  }

  /** The headline again, for a screen reader, and at the foot of the window if it is out of view. */
  #bar() {
    const onclick = () => {
      this.element.scrollIntoView();
      this.headline.focus({ preventScroll: true });
    };
    const bar = el("div", { class: "bar", role: "status", onclick });
    const watch = ([entry]) => bar.classList.toggle("is-shown", !entry.isIntersecting);
    new IntersectionObserver(watch, { rootMargin: "0px 0px -60px" }).observe(this.element);
    return bar;
  }

  #enlarge() {
    const isLarge = this.frame.classList.toggle("is-large");
    this.enlarger.textContent = isLarge ? "Fit the picture" : "Enlarge the picture";
  }

  /** What is shown no longer belongs to the form. */
  markStale() {
    this.element.setAttribute("aria-busy", true);
    this.figure.setAttribute("aria-busy", true);
  }

  show({ tables, notes, command }) {
    const [
      {
        above: [headline, ...lines],
        ...first
      },
      ...others
    ] = tables;
    this.#showTitle(
      headline,
      lines.map((line) => el("p", {}, line)),
      true,
    );
    fill(this.tables, [{ above: [], ...first }, ...others].map(tableOf));
    fill(
      this.warnings,
      notes.filter((note) => note.isWarning).map((note) => this.#note(note)),
    );
    fill(
      this.notes,
      notes.filter((note) => !note.isWarning).map((note) => this.#note(note)),
    );
    this.command.textContent = command;
    this.copier.textContent = "Copy";
  }

  /** No answer. A problem of the server's has no field, and is spelt out here. */
  showProblem({ field, words, choices }, label) {
    const lead = button({ class: "link", onclick: () => this.act({ field }) }, label);
    const again = button({ class: "link", onclick: this.retry }, "Try again");
    const beside = choices
      ? ["Choose how to read ", lead, "."]
      : ["See the message at ", lead, "."];
    const line = field
      ? el("p", {}, beside)
      : el("p", { class: "error" }, sentence(words, this.act), " ", again);
    this.#showTitle(choices ? "One question first" : "No answer yet", line, false);
    this.bar.textContent += `: ${words.map((word) => word.text ?? word).join("")}`;
    this.showPicture(null);
  }

  #showTitle(headline, lines, hasAnswer) {
    this.headline.textContent = this.bar.textContent = headline;
    fill(this.lines, lines);
    this.element.classList.toggle("is-empty", !hasAnswer);
    this.element.setAttribute("aria-busy", false);
    this.body.hidden = this.actions.hidden = !hasAnswer;
    this.showFailure(null);
  }

  /** The picture at a `data:` address, or why there is none. */
  async showPicture(url, problem) {
    this.picture.hidden = this.enlarger.hidden = !url;
    this.noPicture.hidden = !problem;
    this.figure.classList.toggle("is-drawn", Boolean(url));
    fill(this.noPicture, problem && ["No picture. ", sentence(problem.words, this.act)]);
    this.figure.setAttribute("aria-busy", false);
    if (!url) return;
    this.picture.alt = `${this.pictureName}: ${this.headline.textContent}`;
    this.picture.src = url;
    await this.picture.decode().catch(() => null); // a newer picture may have taken its place
  }

  /** Why a download failed. */
  showFailure(problem) {
    this.failure.hidden = !problem;
    fill(this.failure, problem && ["No download. ", sentence(problem.words, this.act)]);
  }

  #note({ isWarning, words }) {
    const kind = el("strong", {}, isWarning ? "Warning: " : "Note: ");
    return el("li", { class: isWarning && "warning" }, kind, sentence(words, this.act));
  }
}

/** A list of marks may wrap between them, but never within one such as 7' 11 7/8". */
function items(text) {
  return text.split(", ").map((item, n) => [n > 0 && ", ", el("span", {}, item)]);
}

function tableOf({ above, headings, rows, align, below, hasSum }) {
  const cell = (tag, attributes) => (text, n) =>
    el(
      tag,
      { class: align[n] === "l" ? "left" : "right", ...attributes },
      el("bdi", {}, items(text)),
    );
  const row = (cells) => el("tr", { class: !cells.some(Boolean) && "gap" }, cells.map(cell("td")));
  const table = el(
    "table",
    { class: `${hasSum ? "has-sum" : ""} ${headings.length > 7 ? "dense" : ""}` },
    el("thead", {}, el("tr", {}, headings.map(cell("th", { scope: "col" })))),
    el("tbody", {}, rows.map(row)),
  );
  const named = { "aria-label": above[0] ?? "The answer as a table" };
  return [
    above.map((line) => el("h3", {}, line)),
    rows.length > 0 && el("div", { class: "scroll", tabindex: 0, role: "group", ...named }, table),
    el(
      "div",
      { class: "below" },
      below.map((line) => el("p", {}, line)),
    ),
  ];
}
