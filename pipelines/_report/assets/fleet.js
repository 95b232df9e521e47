// The hull among the Delft models: a strip for each ratio.

function strip({ limits: [low, high], fleet }, own, colour) {
  const values = [low, high, own ?? low, ...fleet.filter((value) => value != null)];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const share = (value) => 9 + (82 * (value - least)) / (most - least);
  const at = (value) => `${share(value)}%`;
  const dots = fleet.map((value, index) => (value == null ? [] : element(
    "circle", { cx: at(value), cy: 13 + ((index * 7) % 15), r: 2.6, fill: GREY, opacity: 0.6 },
    element("title", {}, `${data.fleet.names[index]}: ${figure(value, 3)}`),
  )));
  const diamond = element("rect", { x: -6, y: -6, width: 12, height: 12, transform: "rotate(45)", fill: colour, stroke: "#fff" });
  return element("svg", { role: "img", "aria-label": `The range is ${low} to ${high}` },
    element("line", { x1: 0, x2: "100%", y1: 20, y2: 20, stroke: "#dde3e9" }),
    element("rect", { x: at(low), width: `${share(high) - share(low)}%`, y: 8, height: 24, fill: "#d9e8f5" }),
    dots.flat(),
    element("text", { x: at(low), y: 44, "text-anchor": "end" }, figure(low, 3)),
    element("text", { x: at(high), y: 44 }, figure(high, 3)),
    own == null ? [] : element("svg", { x: at(own), y: 20, overflow: "visible" }, diamond));
}

function drawFleet({ condition }) {
  $("#ratios").replaceChildren(...data.fleet.ratios.map((ratio) => {
    const own = ratio.own[condition];
    const [low, high] = ratio.limits;
    const verdict = own == null ? "" : (own < low && "below") || (own > high && "above") || "";
    return element("div", { class: "ratio" },
      element("div", {}, ratio.name, element("span", { class: "symbol" }, ratio.symbol)),
      strip(ratio, own, verdict ? "#c1272d" : COLOURS[0]),
      element("output", { class: verdict && "outside" }, figure(own, 3), verdict && `, ${verdict}`));
  }));
}
