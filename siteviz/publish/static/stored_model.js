// What a widget needs of its model, with no Python behind it.

/** The part of anywidget's model that the widgets use. */
export class Model {
  constructor(traits, send) {
    Object.assign(this, { traits, send, listeners: {} });
  }
  get = (name) => this.traits[name];
  on = (event, listener) => (this.listeners[event] ??= []).push(listener);
  emit = (event, ...details) => this.listeners[event]?.forEach((listener) => listener(...details));
  set = (name, value) => ((this.traits[name] = value), this.emit(`change:${name}`));
  save_changes = () => this.send(this.traits);
}
