// A stand-in for Colab's widget manager, which is in no package registry. It has the same interface, and is built on
// the same early versions of ipywidgets' own JavaScript. See host.py for how to use the real one in its place.

import * as base from "@jupyter-widgets/base";
import { ManagerBase } from "@jupyter-widgets/base-manager";
import * as controls from "@jupyter-widgets/controls";
import { Widget } from "@lumino/widgets";
import style from "./widgets.css.txt";

document.head.append(Object.assign(document.createElement("style"), { textContent: style }));

let anywidget;
async function loadAnywidget() {
  let exported;
  const define = (_needs, factory) => (exported = factory(base));
  new Function("define", await (await fetch("/anywidget/dist/index.js")).text())(define);
  return exported;
}

/** A channel of the host's, in the form that ipywidgets expects. */
function commOf(comm_id, channel) {
  return {
    comm_id,
    send(data, callbacks, _metadata, buffers) {
      channel
        .send(JSON.parse(JSON.stringify(data)), { buffers })
        .then(() => callbacks?.iopub?.status?.({ content: { execution_state: "idle" } }));
    },
    async on_msg(take) {
      for await (const { data, buffers } of channel.messages)
        take({ content: { data }, buffers: buffers.map((each) => new Uint8Array(each)) });
    },
    on_close() {},
    close() {},
  };
}

class Manager extends ManagerBase {
  async loadClass(name, module) {
    const modules = { "@jupyter-widgets/base": base, "@jupyter-widgets/controls": controls };
    return (modules[module] ?? (await (anywidget ??= loadAnywidget())))[name];
  }

  async modelOf(model_id) {
    const { state, comm } = await this.host.getModelState(model_id);
    const { buffer_paths, buffers } = base.remove_buffers(state);
    base.put_buffers(state, buffer_paths, buffers);
    const kind = { model_name: state._model_name, model_module: state._model_module, model_module_version: state._model_module_version };
    return this.new_model({ ...kind, model_id, comm: commOf(model_id, comm) }, state);
  }

  get_model(id) {
    return (this.known[id] ??= this.modelOf(id));
  }

  async render(id, place) {
    Widget.attach((await this.create_view(await this.get_model(id))).luminoWidget, place);
  }
}

export const createWidgetManager = (host) => Object.assign(new Manager(), { host, known: {} });
