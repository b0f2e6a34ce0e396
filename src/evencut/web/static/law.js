// What a named system, and a comparison of methods, do to the other fields for seats.

import { el, fill } from "./dom.js";

const DECIDED = ["seats", "method", "threshold"];

export class Law {
  #own = null; // the user's own rules, while a system stands in for them

  constructor(fields, districts, setup) {
    Object.assign(this, { fields, districts, setup });
    this.element = el("details", { class: "law", hidden: true });
  }

  /** Rules that are left over from before would change the system's without being meant to. */
  chosen() {
    if (this.fields.get("system")) {
      this.#own ??= this.fields.values(DECIDED);
      this.fields.clear(DECIDED);
    } else if (this.#own) {
      this.fields.set({ ...this.#own, ...this.fields.values(DECIDED) });
      this.#own = null;
    }
  }

  /** Drop some of the user's own rules, or without names, all of them. */
  forget(names) {
    if (!names) this.#own = null;
    for (const name of names ?? []) delete this.#own?.[name];
  }

  refresh() {
    const isCompared = this.fields.get("compare");
    const system = isCompared ? null : this.setup.systems[this.fields.get("system")];
    const seats = isCompared || this.districts.isEmpty ? {} : { seats: "Automatic" };
    this.fields.setEmpty({ ...seats, ...system?.empty });
    this.fields.disable(isCompared ? this.setup.notCompared : []);
    this.element.hidden = !system;
    if (!system) return;
    fill(
      this.element,
      el("summary", {}, system.title),
      system.lines.map((line) => el("p", {}, line)),
    );
  }
}
