// What every widget starts with.

/** Whether this is a frame that an editor such as Colab or VS Code keeps for outputs. It has no address, and no server. */
export const IS_IN_EDITOR = window !== top && !document.body.dataset.voila && !document.getElementById("jupyter-config-data");

/** A way to talk to an editor's other frames, as Colab has one for each output. It is null anywhere else. */
export function channelToFrames(name) {
  try {
    return IS_IN_EDITOR ? new BroadcastChannel(name) : null;
  } catch {
    return null; // the browser forbids it
  }
}

export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const element = (tag, className = "", ...children) => make(tag, { className }, ...children);

export function toolButton(text, title, onclick) {
  return Object.assign(element("button", "", text), { type: "button", title, onclick });
}

/** JupyterLab cancels every line break in a cell, and with it the Enter that applies what was typed. It takes the arrow keys too. */
export function keepKeys(box) {
  box?.addEventListener("keydown", (event) => /^(Arrow|Home|End)/.test(event.key) && event.stopPropagation());
  box?.addEventListener("beforeinput", (event) => event.inputType === "insertLineBreak" && event.stopPropagation(), true);
}

/** When the element in `box` that has the focus is removed, hidden or disabled, give the focus to `fallback()`. */
export function keepFocus(box, fallback) {
  if (!box) return;
  let holder = null;
  const check = () => {
    if (!holder) return;
    const isGone = !holder.isConnected || holder.disabled || holder.closest("[hidden]");
    const { activeElement } = document;
    if (isGone && [holder, document.body].includes(activeElement)) fallback().focus({ preventScroll: true });
    else if (activeElement !== holder) holder = null;
  };
  box.addEventListener("focusin", ({ target }) => (holder = target));
  new MutationObserver(check).observe(box, { subtree: true, childList: true, attributeFilter: ["hidden", "disabled"] });
}

/**
 * anywidget gives a model two seconds to start. One that is later still appears, but every message to it is dropped from then on.
 * So send it an empty message. If that is refused, hand the messages straight to ipywidgets, and ask Python for what was missed.
 */
function listenEvenIfLate(model) {
  const whole = model.set({}); // anywidget shows us only part of the model, but `set` returns all of it
  whole._handle_comm_msg({ content: { data: {} } }).catch(() => {
    whole.comm?.on_msg(Object.getPrototypeOf(whole.constructor.prototype)._handle_comm_msg.bind(whole));
    whole.comm?.send({ method: "request_state" }, {});
  });
}

/** What a widget's module exports, given the function that draws it. */
export function widget(render) {
  return {
    initialize({ model }) {
      try {
        globalThis.sitevizRescue?.(model.widget_manager);
        listenEvenIfLate(model);
      } catch {} // another host, or another version, has other insides, and must still get its widget
    },
    render(view) {
      // anywidget applies only the classes that it had when the view was made.
      const addClasses = () => view.el.classList.add(...(view.model.get("_dom_classes") ?? []));
      view.model.on("change:_dom_classes", addClasses);
      addClasses();
      return render(view);
    },
  };
}
