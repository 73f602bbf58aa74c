// An output's frame. It gives a widget manager what Colab's `WidgetEnvironment` does.

const arrivals = new EventTarget();
addEventListener("message", ({ data }) => arrivals.dispatchEvent(new CustomEvent(data.show ? "show" : data.id, { detail: data })));

/** Each message for one widget, from now on. */
function messagesOf(id) {
  const log = [];
  let wake = [];
  arrivals.addEventListener(id, ({ detail }) => {
    log.push(detail);
    for (const each of wake.splice(0)) each();
  });
  return async function* (from) {
    for (let next = from; ; next++) {
      while (next >= log.length) await new Promise((resolve) => (wake = [...wake, resolve]));
      yield [next, log[next]];
    }
  };
}

async function getModelState(id) {
  const messages = messagesOf(id);
  parent.postMessage({ wanted: id }, "*");
  for await (const [place, { state }] of messages(0)) {
    if (!state) continue;
    const comm = {
      send: async (data, options) => parent.postMessage({ id, data, buffers: options?.buffers ?? [] }, "*"),
      close() {},
      get messages() {
        return (async function* () {
          for await (const [, message] of messages(place + 1)) yield structuredClone(message);
        })();
      },
    };
    return { modelName: state._model_name, modelModule: state._model_module, modelModuleVersion: state._model_module_version, state, comm };
  }
}

const manager = import(location.search.slice(1)).then(({ createWidgetManager }) =>
  Object.assign(createWidgetManager({ getModelState }), { kernel: globalThis.proxyKernel }),
);
arrivals.addEventListener("show", async ({ detail }) => {
  const place = document.body.appendChild(document.createElement("div"));
  (await manager).render(detail.show, place);
});
new ResizeObserver(() => parent.postMessage({ height: document.documentElement.offsetHeight }, "*")).observe(document.documentElement);
