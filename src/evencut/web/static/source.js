// Where a table comes in: typed, pasted, chosen or dropped.

import { button, el, fill, sentence } from "./dom.js";
import { dataUrl } from "./server.js";

const MOST_ROWS = 9; // of the box, which then scrolls

export class Source {
  file = null; // { name, size, json }, which stands in for the typed text
  #chosen = 0;

  /** `changed` gets "replaced" for another table, "moved" if rows have moved, or else "edited". */
  constructor({ id, label, hint, rows, upload, changed }) {
    Object.assign(this, { rows, upload, changed });
    this.text = el("textarea", {
      id,
      rows,
      wrap: "off",
      spellcheck: "false",
      autocapitalize: "off",
      autocomplete: "off",
      placeholder: "Type, paste, or drop a file",
      "aria-describedby": `${id}-hint ${id}-problem`,
    });
    this.#watchText();
    const picker = el("input", { type: "file", hidden: true, "aria-label": `${label}: file` });
    picker.addEventListener("change", () =>
      this.take(picker.files).then(() => (picker.value = "")),
    );
    const named = { "aria-label": `Choose a file: ${label}` };
    this.chooser = button({ onclick: () => picker.click(), ...named }, "Choose a file");
    this.chip = el("div", { class: "file", hidden: true });
    this.problem = el("div", { id: `${id}-problem`, "aria-live": "polite" });
    this.element = el(
      "div",
      { class: "source" },
      el("div", { class: "source-top" }, el("label", { for: id }, label), this.chooser, picker),
      this.text,
      this.chip,
      el("p", { class: "hint", id: `${id}-hint` }, hint),
      this.problem,
    );
  }

  #watchText() {
    const text = this.text;
    const lines = () => text.value.split("\n").length;
    let before = null;
    text.addEventListener("beforeinput", () => {
      const rest = text.value.slice(0, text.selectionStart) + text.value.slice(text.selectionEnd);
      before = { lines: lines(), isReplaced: !rest.trim() };
    });
    text.addEventListener("input", () => {
      this.#fit();
      const isMoved = before?.lines !== lines();
      this.changed(before?.isReplaced ? "replaced" : isMoved ? "moved" : "edited");
      before = null;
    });
  }

  #fit() {
    this.text.rows = Math.max(this.rows, this.text.value.split("\n", MOST_ROWS).length);
  }

  get isEmpty() {
    return !this.file && !this.text.value.trim();
  }

  /** This source's part of a request. That of a file is made only once. */
  get json() {
    return this.file?.json ?? JSON.stringify({ text: this.text.value });
  }

  set(text, file = null) {
    this.text.value = text;
    this.#fit();
    this.#show(file);
  }

  focus() {
    (this.file ? this.chooser : this.text).focus();
  }

  async take(files) {
    const [file, another] = files;
    if (!file) return;
    if (another) return this.#refuse("Give one file at a time.");
    if (file.size > this.upload.bytes)
      return this.#refuse(`${file.name} is too large. ${this.upload.refusal}`);
    const turn = ++this.#chosen;
    const url = await dataUrl(file).catch(() => null);
    if (turn !== this.#chosen) return;
    if (url === null)
      return this.#refuse(`${file.name} cannot be read. Give a file, not a folder.`);
    const { name, size } = file;
    const json = new Blob([JSON.stringify({ name, base64: url.split(";base64,")[1] ?? "" })]);
    this.#show({ name, size, json });
    this.changed("replaced");
  }

  #refuse(words) {
    this.showProblem({ words: [`${words} The answer is still that for the earlier table.`] });
  }

  #show(file) {
    this.#chosen++;
    this.file = file;
    this.text.hidden = file !== null;
    this.chip.hidden = file === null;
    if (!file) return;
    const remove = () => {
      this.#show(null);
      this.text.focus();
      this.changed("replaced");
    };
    const size =
      file.size < 1e6 ? `${Math.ceil(file.size / 1e3)} kB` : `${(file.size / 1e6).toFixed(1)} MB`;
    const remover = button({ onclick: remove, "aria-label": `Remove ${file.name}` }, "Remove");
    fill(this.chip, el("bdi", {}, file.name), el("span", { class: "hint" }, size), remover);
  }

  /** An error, a question with its choices, or with null, neither. */
  showProblem(problem, act) {
    const hadFocus = this.problem.contains(document.activeElement);
    this.text.setAttribute("aria-invalid", Boolean(problem && !problem.choices));
    if (problem?.choices) fill(this.problem, question(problem, act));
    else fill(this.problem, problem && el("p", { class: "error" }, sentence(problem.words, act)));
    if (hadFocus) (this.problem.querySelector("button") ?? this.chooser).focus();
  }
}

function question({ words, choices }, act) {
  const buttons = choices.map((choice) =>
    button(
      { class: choice.changes ? "choice" : "link", onclick: () => act(choice) },
      el("span", {}, choice.changes ? choice.text : `Fill in “${choice.text}”`),
      choice.meaning && [" ", el("small", {}, choice.meaning)],
    ),
  );
  return el(
    "fieldset",
    { class: "question" },
    el("legend", {}, "How should this be read?"),
    el("p", {}, sentence(words, act)),
    el("div", { class: "choices" }, buttons),
  );
}
