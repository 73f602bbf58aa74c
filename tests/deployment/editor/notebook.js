// The editor's page. It keeps every widget's state, and passes messages between the kernel and the frames.

const SANDBOX = "allow-downloads allow-forms allow-same-origin allow-scripts"; // no dialogs, as in Colab and VS Code
const widgets = new Map();
const encoded = (buffer) => new Uint8Array(buffer.buffer ?? buffer, buffer.byteOffset, buffer.byteLength).toBase64();

function update(id, { state, buffer_paths = [] }, buffers) {
  const copy = structuredClone(state);
  buffer_paths.forEach((path, index) => {
    path.slice(0, -1).reduce((part, key) => part[key], copy)[path.at(-1)] = buffers[index];
  });
  widgets.set(id, { ...widgets.get(id), ...copy });
}

function addFrame(manager) {
  const frame = Object.assign(document.createElement("iframe"), { src: `https://outputs.invalid/frame?${manager}`, sandbox: SANDBOX });
  frame.style = "display: block; width: 100%; border: 0; margin-bottom: 200px";
  frame.loaded = new Promise((resolve) => (frame.onload = resolve));
  return document.body.appendChild(frame);
}

addEventListener("message", ({ source, data: { height, wanted, id, data, buffers } }) => {
  if (height) [...document.querySelectorAll("iframe")].find((frame) => frame.contentWindow === source).height = height;
  if (wanted) source.postMessage({ id: wanted, state: widgets.get(wanted) }, "*");
  if (data?.method === "update") update(id, data, buffers);
  if (data) globalThis.toKernel(id, data, buffers.map(encoded));
});

for (;;) {
  for (const { kind, id, data, buffers: texts, manager, isAlone } of await globalThis.fromKernel()) {
    const buffers = texts.map((text) => Uint8Array.fromBase64(text).buffer);
    if (kind === "comm_open" || data?.method === "update") update(id, data, buffers);
    if (kind === "comm_msg")
      for (const frame of document.querySelectorAll("iframe")) frame.contentWindow.postMessage({ id, data, buffers }, "*");
    if (kind === "view") {
      const frame = (!isAlone && document.querySelector("iframe")) || addFrame(manager);
      frame.loaded.then(() => frame.contentWindow.postMessage({ show: id }, "*"));
    }
  }
  await new Promise((resolve) => setTimeout(resolve, 20));
}
