// The tabs, and files that are dropped anywhere on the page.

import { Job } from "./job.js";

const tabs = [...document.querySelectorAll("[role=tab]")];
const names = tabs.map((tab) => tab.id.replace("tab-", ""));
const jobs = new Map();
let current;

function open(name, setup) {
  current = names.includes(name) ? name : names[0];
  for (const [n, tab] of tabs.entries()) {
    const isOpen = names[n] === current;
    const panel = document.getElementById(`job-${names[n]}`);
    tab.setAttribute("aria-selected", isOpen);
    tab.tabIndex = isOpen ? 0 : -1;
    panel.hidden = !isOpen;
    if (isOpen && !jobs.has(current)) jobs.set(current, new Job(current, panel, setup));
    if (isOpen) document.title = `${tab.textContent} · evencut`;
  }
}

function watchTabs(setup) {
  const choose = (n) => {
    history.replaceState(null, "", `#${names[n]}`);
    open(names[n], setup);
    tabs[n].focus();
  };
  for (const [n, tab] of tabs.entries()) {
    tab.addEventListener("click", () => choose(n));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: n - 1, ArrowRight: n + 1, Home: 0, End: -1 }[event.key];
      if (next === undefined || event.altKey) return;
      event.preventDefault();
      choose((next + tabs.length) % tabs.length);
    });
  }
  addEventListener("hashchange", () => open(location.hash.slice(1), setup));
}

function watchDrops() {
  const mark = (source) => {
    for (const old of document.querySelectorAll(".is-target")) old.classList.remove("is-target");
    source?.element.classList.add("is-target");
  };
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    mark(jobs.get(current).sourceAt(event.target));
  });
  addEventListener("dragleave", (event) => event.relatedTarget || mark(null));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault(); // or the browser would leave the page to show the file
    mark(null);
    jobs.get(current).sourceAt(event.target).take(event.dataTransfer.files);
  });
}

const setup = await fetch("setup")
  .then((response) => response.json())
  .catch(() => null);
document.getElementById("no-server").hidden = setup !== null;
if (setup) {
  open(location.hash.slice(1), setup);
  watchTabs(setup);
  watchDrops();
}
