// Requests to the evencut that serves this page.

const NO_SERVER = "evencut does not answer. Check that it still runs in its terminal.";

/** Resolves to `{ content }` or to `{ problem }`, and never rejects. */
export async function ask(kind, body, signal) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(kind, { method: "POST", headers, body, signal });
    if (!response.ok) return await response.json();
    return { content: await (kind === "answer" ? response.json() : response.blob()) };
  } catch {
    return { problem: { words: [NO_SERVER] } };
  }
}

/** A file or a reply as a `data:` address. */
export function dataUrl(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}
