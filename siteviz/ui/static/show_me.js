// How a question brings its figure into view. On Colab each is in a frame of its own, and they talk through a channel.

import { channelToFrames } from "./widget.js";

const CHANNEL = "siteviz-show-me";

/** Scroll to the figure of that name, which then offers to `goBack`. */
export function goToFigure(name, model, goBack) {
  const figures = [...(globalThis.sitevizPage?.figures ?? [])].filter((figure) => figure.name === name).reverse();
  const found = figures.find((figure) => figure.model.widget_manager === model.widget_manager) ?? figures[0];
  if (found) return found.demonstrate(goBack);
  const [channel, ticket] = [channelToFrames(CHANNEL), Math.random()];
  channel?.addEventListener("message", ({ data }) => {
    if (data.back === ticket) goBack();
    if (data.back === ticket || data.figure === name) channel.close();
  });
  channel?.postMessage({ figure: name, ticket });
}

/** Let questions in other frames reach this figure, until the signal. */
export function onShowMe(figure, signal) {
  const channel = channelToFrames(CHANNEL);
  channel?.addEventListener("message", ({ data }) => {
    if (data.figure === figure.name) figure.demonstrate(() => channel.postMessage({ back: data.ticket }));
  });
  signal.addEventListener("abort", () => channel?.close());
}
