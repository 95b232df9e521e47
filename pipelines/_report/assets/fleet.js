// The hull among the tank-tested models: a strip for each ratio that the chosen method is limited in.

/** `high` is null where there is no upper limit. */
function strip(low, high, others, names, own, colour) {
  const values = [low, high ?? 2 * low, own, ...others].filter((value) => value != null);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const share = (value) => (value == null ? 100 : 11 + (78 * (value - least)) / (most - least || 1));
  const at = (value) => `${share(value)}%`;
  const dots = others.flatMap((value, index) => (value == null ? [] : element(
    "circle", { cx: at(value), cy: 11 + ((index * 7) % 19), r: 2.4, fill: GREY, opacity: 0.55 },
    element("title", {}, `${names[index]}: ${figure(value, 3)}`),
  )));
  const diamond = element("rect", { x: -6, y: -6, width: 12, height: 12, transform: "rotate(45)", fill: colour, stroke: "#fff" });
  return element("svg", { role: "img", "aria-label": high == null ? `At least ${low}` : `From ${low} to ${high}` },
    element("line", { x1: 0, x2: "100%", y1: 20, y2: 20, stroke: "#dde3e9" }),
    element("rect", { x: at(low), width: `${share(high) - share(low)}%`, y: 6, height: 28, fill: "#d9e8f5" }),
    dots,
    element("text", { x: at(low), y: 33, dx: -4, "text-anchor": "end" }, figure(low, 3)),
    high == null ? [] : element("text", { x: at(high), y: 33, dx: 4 }, figure(high, 3)),
    own == null ? [] : element("svg", { x: at(own), y: 20, overflow: "visible" }, diamond));
}

function drawFleet({ condition, method }) {
  const { views, fleets, own, words } = data.fleet;
  const { title, fleet, limits } = views[method];
  $("#fleet-range").textContent = title;
  $("#ratios").replaceChildren(...limits.map(([symbol, low, high]) => {
    const value = own[symbol][condition];
    const verdict = value == null ? "" : (value < low && "below") || (value > (high ?? Infinity) && "above") || "";
    return element("div", { class: "ratio" },
      element("div", {}, words[symbol], element("span", { class: "symbol" }, symbol)),
      strip(low, high, fleets[fleet].ratios[symbol], fleets[fleet].names, value, verdict ? "#c1272d" : COLOURS[0]),
      element("output", { class: verdict && "outside" }, figure(value, 3), verdict && `, ${verdict}`));
  }));
}
