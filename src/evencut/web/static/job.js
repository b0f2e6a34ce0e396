// One job's panel: it sends the form after each change, and shows the newest reply only.

import { Answer } from "./answer.js";
import { button, el, fill } from "./dom.js";
import { Fields } from "./fields.js";
import { Law } from "./law.js";
import { Preview } from "./preview.js";
import { ask, dataUrl } from "./server.js";
import { Source } from "./source.js";

const DISTRICTS = {
  label: "Districts",
  hint: "Only for an election in several districts: each one's name and seats.",
  rows: 2,
};
const NEEDED = ["k", "seats"]; // without which there is no answer
const LEAST_PAUSE = 30; // ms after a keystroke
const LONGEST_PAUSE = 500;

export class Job {
  #request = new AbortController();
  #timer = 0;
  #pause = LEAST_PAUSE;
  #fromExample = new Set(); // the fields that the user has not touched
  #isTouched = false; // whether anything differs from the example
  #lot = crypto.getRandomValues(new Uint32Array(1))[0];

  constructor(name, panel, setup) {
    Object.assign(this, { name, panel, ...setup.jobs[name], upload: setup.upload });
    const { table: label, hint, picture: pictureName } = panel.dataset;
    this.fields = new Fields(name, this.sections, (field) => this.#fieldChanged(field));
    this.sources = { table: this.#source("table", { label, hint, rows: 6 }) };
    if (name === "seats") {
      this.sources.districts = this.#source("districts", DISTRICTS);
      this.law = new Law(this.fields, this.sources.districts, setup);
      this.fields.element.querySelector(".folds").before(this.law.element);
    }
    this.previews = Object.keys(this.sources).map((key) => [key, new Preview(this.act)]);
    const download = (kind) => this.#download(kind);
    this.answer = new Answer({
      id: name,
      pictureName,
      act: this.act,
      download,
      retry: () => this.#update(0),
    });
    panel.append(this.#layout(), this.answer.bar);
    this.#load(this.examples[0]);
  }

  #source(key, texts) {
    const changed = (how) => this.#sourceChanged(key, how);
    return new Source({ id: `${this.name}-${key}`, upload: this.upload, changed, ...texts });
  }

  #layout() {
    const examples = this.examples.map((example) =>
      button({ class: "link", onclick: () => this.#load(example) }, example.title),
    );
    this.undo = el("span");
    this.notice = el("p", { class: "notice", "aria-live": "polite" });
    this.fields.element.querySelector(".fields").after(this.notice);
    this.read = el(
      "section",
      { class: "card read", "aria-label": "What was read", hidden: true },
      el("h2", {}, "What was read"),
      this.previews.map(([, preview]) => preview.element),
    );
    const input = el(
      "section",
      { class: "card input", "aria-label": "Input" },
      Object.values(this.sources).map((source) => source.element),
      el("p", { class: "examples" }, "Start from an example:", examples, this.undo),
    );
    const main = el("div", { class: "main" }, this.fields.element, this.answer.element);
    return el("div", { class: "layout" }, input, main, this.read);
  }

  /** The source that a file is dropped on; outside of any, the table. */
  sourceAt(target) {
    const isOn = (source) => target instanceof Node && source.element.contains(target);
    return Object.values(this.sources).find(isOn) ?? this.sources.table;
  }

  /** Do what a button from the server stands for. */
  act = ({ changes, field }) => {
    if (!changes)
      return field in this.sources ? this.sources[field].focus() : this.fields.focus(field);
    this.fields.set(changes);
    this.#touch(Object.keys(changes));
    this.#update(0);
  };

  /** Show an example. What the user had entered can be had back with one click. */
  #load({ table, districts, fields }) {
    const own = Object.values(this.sources).map((source) => [
      source,
      source.text.value,
      source.file,
    ]);
    const ownFields = this.fields.values();
    const undo = () => {
      for (const [source, text, file] of own) source.set(text, file);
      this.#start(ownFields, []);
      this.sources.table.focus();
    };
    if (this.#isTouched)
      fill(this.undo, button({ class: "link", onclick: undo }, "Back to my own input"));
    this.sources.table.set(table);
    this.sources.districts?.set(districts);
    this.#start(fields, [...Object.keys(fields), "districts"]);
  }

  #start(fields, fromExample) {
    this.fields.clear();
    this.fields.set(fields);
    this.law?.forget();
    this.#fromExample = new Set(fromExample);
    this.#isTouched = fromExample.length === 0;
    if (this.#isTouched) fill(this.undo);
    fill(this.notice);
    this.#update(0);
  }

  #touch(names) {
    this.#isTouched = true;
    for (const name of names) this.#fromExample.delete(name);
  }

  #fieldChanged(name) {
    this.#touch([name]);
    if (name === "system") this.law.chosen();
    fill(this.notice);
    this.#update(this.#pause);
  }

  #sourceChanged(key, how) {
    this.#touch([key]);
    if (how === "replaced") {
      this.fields.clear(this.reading[key]);
      this.#dropExample(
        key === "table" ? (name) => !NEEDED.includes(name) : (name) => name === "seats",
      );
    } else if (how === "moved" && key === "table") {
      this.fields.clear(["keep_rows"]); // its numbers would now be those of other rows
    }
    this.#update(how === "replaced" ? LEAST_PAUSE : this.#pause);
  }

  /** An example's threshold or trim must not pass unnoticed into the user's own work. */
  #dropExample(isDropped) {
    const dropped = [...this.#fromExample].filter(isDropped);
    const cleared = [];
    for (const name of dropped) {
      this.#fromExample.delete(name);
      if (name === "districts") {
        if (this.sources[name]?.isEmpty === false) cleared.push(name);
        this.sources[name]?.set("");
      } else if (this.fields.get(name)) {
        cleared.push(this.fields.labelOf(name).toLowerCase());
        this.fields.clear([name]);
      }
    }
    this.law?.forget(dropped);
    const list = new Intl.ListFormat("en-GB").format(cleared);
    if (list) fill(this.notice, `Cleared the example's ${list}.`);
  }

  #body() {
    const form = JSON.stringify({ job: this.name, fields: this.fields.values(), lot: this.#lot });
    const sent = Object.entries(this.sources).filter(
      ([key, own]) => key === "table" || !own.isEmpty,
    );
    const parts = sent.flatMap(([key, source]) => [`,"${key}":`, source.json]);
    return new Blob([form.slice(0, -1), ...parts, "}"]);
  }

  /** Whatever is under way is given up at once, so that a late reply can never be shown. */
  #update(pause) {
    this.#request.abort();
    this.#request = new AbortController();
    this.law?.refresh();
    this.answer.markStale();
    clearTimeout(this.#timer);
    const { signal } = this.#request;
    this.answer.drawn = new Promise((done) => {
      this.#timer = setTimeout(() => this.#send(signal).then(done), pause);
    });
  }

  async #send(signal) {
    const body = this.#body();
    const start = performance.now();
    const isTooLarge = body.size > this.upload.request;
    const reply = isTooLarge
      ? { problem: { words: [this.upload.refusal] } }
      : await ask("answer", body, signal);
    // Slow work is not started again for each keystroke.
    this.#pause = Math.min(Math.max((performance.now() - start) / 4, LEAST_PAUSE), LONGEST_PAUSE);
    if (signal.aborted) return;
    const { answer, problem, previews = {} } = reply.content ?? reply;
    this.#show(answer, problem, previews);
    if (!answer) return;
    // The picture takes longer than the figures, which do not wait for it.
    const picture = await ask("svg", body, signal);
    const url = picture.content && (await dataUrl(picture.content));
    if (!signal.aborted) await this.answer.showPicture(url, picture.problem);
  }

  #show(answer, problem, previews) {
    const field = problem?.field;
    for (const [key, source] of Object.entries(this.sources)) {
      source.showProblem(field === key ? problem : null, this.act);
    }
    this.fields.showProblem(problem, this.act);
    this.read.hidden = Object.keys(previews).length === 0;
    for (const [key, preview] of this.previews) preview.show(previews[key]);
    if (answer) return this.answer.show(answer);
    const ofSource = { table: "the table", districts: "the districts" }[field];
    this.answer.showProblem(problem, field && (ofSource ?? this.fields.labelOf(field)));
  }

  async #download(kind) {
    const { content, problem } = await ask(kind, this.#body());
    this.answer.showFailure(problem);
    if (!content) return;
    const href = URL.createObjectURL(content);
    el("a", { href, download: `${this.panel.dataset.file}.${kind}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
