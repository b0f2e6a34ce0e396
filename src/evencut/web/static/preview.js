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
    const { label, summary, roles, columns, rows } = preview;
    fill(this.summary, "From ", el("bdi", {}, label), `: ${summary}.`, el("br"), roles);
    this.box.setAttribute("aria-label", `What was read from ${label}`);
    const corner = el("th", { scope: "col", class: "number" }, "Row");
    const table = el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          corner,
          columns.map((column, n) => this.#heading(column, n)),
        ),
      ),
      el(
        "tbody",
        {},
        rows.map((row) => (row.isOutside ? this.#outside(row, columns) : this.#rows(row, columns))),
      ),
    );
    keepingFocus(this.box, () => fill(this.box, table));
    this.#reveal();
  }

  /** In a wide export, the chosen columns may all be out of view. */
  #reveal() {
    const { left, right } = this.box.getBoundingClientRect();
    const edges = [...this.box.querySelectorAll("thead .used")].map((th) =>
      th.getBoundingClientRect(),
    );
    if (!edges.length || this.box.contains(document.activeElement)) return;
    if (!edges.some((edge) => edge.right > left && edge.right <= right))
      this.box.scrollLeft += edges[0].left - left - 80;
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

  /** A title or a footnote, whose text must not widen the columns. */
  #outside({ number, cells, reason, button: own }, columns) {
    const text = cells.filter(Boolean).join(" ");
    const named = { "aria-label": `${own?.text}: row ${number}`, "data-key": `row-${number}` };
    const mover =
      own && button({ class: "chip", onclick: () => this.act(own), ...named }, own.text);
    const parts = [
      el("s", { dir: "auto", title: text }, text),
      el("span", {}, `Row ${number} ${reason}.`),
    ];
    return across("outside", columns, parts, mover);
  }

  /** A row, with a line above it for rows that are not shown, and one below for its reason. */
  #rows({ number, cells, reason, isKept, isAfterGap, button: own }, columns) {
    const onclick = () => {
      this.#shown = null; // the box has been ticked, so even the same table must be drawn anew
      this.act(own);
    };
    const box = {
      type: "checkbox",
      checked: !reason,
      title: own?.text,
      "aria-label": `Count row ${number}`,
      "data-key": `row-${number}`,
      ...(!reason && { onclick }),
    };
    const texts = columns.map((column, n) => {
      const text = el(
        reason || column.reason ? "s" : "span",
        { dir: "auto", title: cells[n]?.length > 18 && cells[n] },
        cells[n],
      );
      return el("td", { class: classOf(column) }, text);
    });
    const row = el(
      "tr",
      { class: reason ? "left-out" : isKept && "kept", ...(reason && own && { onclick }) },
      el("th", { scope: "row", class: "number" }, own && el("input", box), `${number}`),
      texts,
    );
    const undo = {
      class: "chip",
      "aria-label": `${own?.text}: row ${number}`,
      "data-key": `undo-${number}`,
    };
    const remark = `Row ${number} ${reason ?? "was brought back"}. `;
    return [
      isAfterGap && across("gap", columns, "⋮"),
      row,
      (reason || isKept) &&
        across("reason", columns, remark, own && button({ ...undo, onclick }, own.text)),
    ];
  }
}

function across(kind, columns, ...children) {
  const cell = el("td", { colspan: columns.length + 1 }, el("div", {}, ...children));
  return el("tr", { class: kind }, cell);
}

function classOf({ hasNumbers, isUsed }) {
  return `${hasNumbers ? "right" : "left"} ${isUsed ? "used" : "unused"}`;
}
