// What was read: the table with its chosen columns marked and its left-out rows struck through.

import { button, el, fill, keepingFocus } from "./dom.js";

export class Preview {
  #shown = null;

  constructor(act) {
    this.act = act;
    this.summary = el("p", { class: "hint" });
    this.box = el("div", { class: "scroll", tabindex: 0, role: "group" });
    this.element = el("div", { class: "preview", hidden: true }, this.summary, this.box);
  }

  show(preview) {
    this.element.hidden = !preview;
    const text = JSON.stringify(preview);
    if (!preview || text === this.#shown) return;
    this.#shown = text;
    const { label, summary, columns, rows } = preview;
    fill(this.summary, "From ", el("bdi", {}, label), `: ${summary}.`);
    this.box.setAttribute("aria-label", `What was read from ${label}`);
    const corner = el("th", { scope: "col", class: "number" }, "Row");
    const table = el(
      "table",
      {},
      el("thead", {}, el("tr", {}, corner, columns.map((column, n) => this.#heading(column, n)))),
      el("tbody", {}, rows.map((row) => this.#rows(row, columns))),
    );
    keepingFocus(this.box, () => fill(this.box, table));
  }

  #heading(column, n) {
    const name = column.heading || `Column ${n + 1}`;
    const buttons = column.buttons.map((own, place) =>
      button(
        {
          class: "chip",
          "data-key": `column-${n}-${place}`,
          "aria-pressed": own.isPressed?.toString(),
          "aria-label": `${own.text}: column ${n + 1}, ${name}`,
        },
        own.text,
      ),
    );
    const heading = el(
      "th",
      { scope: "col", class: classOf(column) },
      el(column.reason ? "s" : "span", { class: "heading", dir: "auto" }, name),
      column.reason && el("span", { class: "why" }, column.reason),
      el("span", { class: "chips" }, buttons),
    );
    // A click on the heading itself picks the column too, but does not undo that.
    heading.addEventListener("click", ({ target }) => {
      const own = column.buttons[buttons.indexOf(target)] ?? (!column.isUsed && column.buttons[0]);
      if (own) this.act(own);
    });
    return heading;
  }

  /** A row, with a line above it for rows that are not shown, and one below for its reason. */
  #rows({ number, cells, reason, isKept, isAfterGap, button: own }, columns) {
    const across = (attributes, ...children) =>
      el("tr", attributes, el("td", { colspan: columns.length + 1 }, el("div", {}, ...children)));
    const key = { "data-key": `row-${number}` };
    const onclick = own && (() => this.act(own));
    const isRemarked = Boolean(reason || isKept);
    const remover = { class: "remove", title: own?.text, "aria-label": own?.text, onclick, ...key };
    const texts = columns.map((column, n) => {
      const text = el(reason || column.reason ? "s" : "span", { dir: "auto" }, cells[n]);
      return el("td", { class: classOf(column) }, text);
    });
    const row = el(
      "tr",
      { class: reason ? "left-out" : isKept && "kept", ...(reason && own && { onclick }) },
      el("th", { scope: "row", class: "number" }, own && !isRemarked && button(remover, "×"), `${number}`),
      texts,
    );
    const undo = { class: "chip", "aria-label": `${own?.text}: row ${number}`, onclick, ...key };
    const remark = `Row ${number} ${reason ?? "was brought back"}. `;
    return [
      isAfterGap && across({ class: "gap" }, "⋮"),
      row,
      isRemarked && across({ class: "reason" }, remark, own && button(undo, own.text)),
    ];
  }
}

function classOf({ hasNumbers, isUsed }) {
  return `${hasNumbers ? "right" : "left"} ${isUsed ? "used" : "unused"}`;
}
