// Sees that a dashboard's kernel stops when its page is closed, however early or abruptly.

const { content: id, dataset } = document.querySelector("[name=sv-kernel]");

// Voilà sends this cookie back when it stops the kernel of a closed page, but never sets it.
if (!/\b_xsrf=/.test(document.cookie)) {
  const digits = Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => (byte % 16).toString(16));
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, and is too late for the first request
  document.cookie = `_xsrf=${digits.join("")}; path=${dataset.base}; SameSite=Strict`;
}

if (id) {
  const kernel = { base: dataset.base, id };
  globalThis.sitevizKernel = kernel;
  // Voilà stops the kernel only once its scripts have loaded, and only if the browser gives it warning.
  addEventListener("beforeunload", () => (kernel.stopped = Boolean(document.querySelector(".sv-figure"))));
  addEventListener("pagehide", () => {
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    if (!kernel.stopped) navigator.sendBeacon(`${kernel.base}voila/api/shutdown/${id}`, form);
  });
  // A tab that is killed says nothing at all, but its connections close.
  if ("presence" in dataset) kernel.presence = new WebSocket(`ws://${location.host}/presence/${id}`);
}
