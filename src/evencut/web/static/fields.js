// A job's options: the common ones in view, and the others under headings that fold.

import { el, fill, sentence } from "./dom.js";

export class Fields {
  #fields = new Map();
  #folds = [];

  /** `changed` gets the name of a field that the user has changed. */
  constructor(job, [common, ...others], changed) {
    const grid = ({ fields }) =>
      el(
        "div",
        { class: "fields" },
        fields.map((field) => this.#build(job, field, changed)),
      );
    const first = grid(common);
    const folds = others.map((section) => {
      const count = el("span", { class: "count" });
      this.#folds.push({ count, names: section.fields.map((field) => field.name) });
      return el("details", {}, el("summary", {}, section.heading, count), grid(section));
    });
    this.element = el(
      "section",
      { class: "card options", "aria-label": "Options" },
      el("h2", {}, common.heading),
      first,
      el("div", { class: "folds" }, folds),
    );
  }

  #build(job, field, changed) {
    const id = `${job}-${field.name}`;
    const control = controlFor(field, { id, "aria-describedby": `${id}-hint ${id}-error` });
    control.addEventListener("input", () => {
      this.#refresh();
      changed(field.name);
    });
    const label = el("label", { for: id }, field.label);
    const error = el("p", { class: "error", id: `${id}-error`, hidden: true });
    const box = el(
      "div",
      { class: `field ${field.kind}` },
      field.kind === "switch" ? [control, label] : [label, control],
      el("p", { class: "hint", id: `${id}-hint` }, field.hint),
      error,
    );
    this.#fields.set(field.name, { field, control, error, box });
    return box;
  }

  get names() {
    return [...this.#fields.keys()];
  }

  labelOf(name) {
    return this.#fields.get(name).field.label;
  }

  get(name) {
    const { field, control } = this.#fields.get(name);
    return field.kind === "switch" ? control.checked : control.value;
  }

  /** Those of these fields that hold anything. */
  values(names = this.names) {
    return Object.fromEntries(names.map((name) => [name, this.get(name)]).filter(([, v]) => v));
  }

  set(changes) {
    for (const [name, value] of Object.entries(changes)) {
      const { field, control } = this.#fields.get(name);
      control[field.kind === "switch" ? "checked" : "value"] = value;
    }
    this.#refresh();
  }

  clear(names = this.names) {
    this.set(Object.fromEntries(names.map((name) => [name, ""])));
  }

  /** Say what holds in the fields that are left empty, where that is not the usual. */
  setEmpty(texts) {
    for (const [name, { field, control }] of this.#fields) {
      const text = texts[name] ?? field.empty;
      if (field.kind === "select") control.options[0].text = text;
      else control.placeholder = text;
    }
  }

  disable(names) {
    for (const [name, { control }] of this.#fields) control.disabled = names.includes(name);
  }

  focus(name) {
    if (!this.#fields.has(name)) return;
    this.#unfold(name);
    this.#fields.get(name).control.focus();
  }

  /** Show a problem beside its field, and none beside the others. */
  showProblem(problem, act) {
    for (const [name, { control, error }] of this.#fields) {
      const isOwn = problem?.field === name;
      if (!isOwn && error.contains(document.activeElement)) control.focus();
      control.setAttribute("aria-invalid", isOwn);
      error.hidden = !isOwn;
      const words = isOwn
        ? problem.words.map((word) => (word.field === name ? word.text : word))
        : [];
      fill(error, sentence(words, act));
      if (isOwn) this.#unfold(name);
    }
  }

  #unfold(name) {
    this.#fields.get(name).box.closest("details")?.setAttribute("open", "");
  }

  /** A closed fold says how many of its fields are set, since they change the answer. */
  #refresh() {
    for (const { count, names } of this.#folds) {
      const filled = Object.keys(this.values(names)).length;
      count.textContent = filled ? ` ${filled} set` : "";
    }
    for (const { field, control } of this.#fields.values()) {
      if (field.kind === "lines") control.rows = Math.min(6, control.value.split("\n").length);
    }
  }
}

function controlFor({ kind, empty, choices }, attributes) {
  if (kind === "switch") return el("input", { type: "checkbox", ...attributes });
  if (kind === "select") {
    const options = [["", empty], ...Object.entries(choices)];
    return el(
      "select",
      attributes,
      options.map(([value, text]) => el("option", { value }, text)),
    );
  }
  const typed = {
    placeholder: empty,
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
  };
  if (kind === "lines") return el("textarea", { rows: 1, wrap: "off", ...typed, ...attributes });
  // A field of type number would pass a mistyped value on as an empty one.
  return el("input", {
    type: "text",
    inputmode: kind === "number" && "numeric",
    ...typed,
    ...attributes,
  });
}
