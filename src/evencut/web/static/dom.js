// Elements are built from text nodes only, so a name can never become markup.

/** An element. `on…` keys are listeners; other keys are attributes, of which false leaves one out. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value === true) element.setAttribute(key, "");
    else if (value !== false && value != null) element.setAttribute(key, value);
  }
  fill(element, ...children);
  return element;
}

/** Replace an element's children. Lists are spread, and what is empty or false is passed over. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
}

export function button(attributes, ...children) {
  return el("button", { type: "button", ...attributes }, ...children);
}

/** A sentence from the server, whose buttons go to `act`. */
export function sentence(words, act) {
  return words.map((word) =>
    typeof word === "string"
      ? word
      : button({ class: word.changes ? "inline" : "link", onclick: () => act(word) }, word.text),
  );
}

/** Run a change that rebuilds part of the page, and leave the focus on the same control. */
export function keepingFocus(container, change) {
  const key = container.contains(document.activeElement) && document.activeElement.dataset.key;
  change();
  if (!key) return;
  const same = container.querySelector(`[data-key="${key}"]`);
  (same ?? container).focus({ preventScroll: true });
}
