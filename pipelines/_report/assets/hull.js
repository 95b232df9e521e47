// A hull's page: what is chosen, and what must be drawn again when it changes.

$("#no-script")?.remove();

const chosen = { ...data.first, speed: Math.floor(speeds.length / 2) };
const viewer = new Viewer($("#viewer"), data.solid);

function drawAfloat({ condition }) {
  const [heel, trim] = ["heel_deg", "trim_deg"].map((name) => data.parameters[name][condition]);
  const trimmed = Math.abs(trim) < 0.005 ? "level trim" : `${fixed(Math.abs(trim), 2)}° bow ${trim > 0 ? "down" : "up"}`;
  viewer.float(data.attitudes[condition], `At ${heel}° heel and ${trimmed}`);
}

const FOLLOWERS = {
  condition: [drawAfloat, drawByMethod, drawByComponent, drawByCondition, fillForces, fillNotes, drawFleet],
  method: [drawByMethod, drawByComponent, drawByCondition, drawOverAttitude, showTotals, fillForces, fillNotes, drawFleet],
  speed: [drawOverAttitude],
};

function choose(name, index) {
  chosen[name] = $(`#${name}`).selectedIndex = index;
  for (const draw of FOLLOWERS[name]) draw(chosen);
}

for (const [name, labels] of [["condition", data.labels], ["method", forces.methods], ["speed", speeds.map(knots)]]) {
  if ($(`#${name}`)) offer($(`#${name}`), labels, chosen[name], (index) => choose(name, index));
}
for (const link of document.querySelectorAll("a[data-method]")) {
  link.onclick = () => choose("method", forces.methods.indexOf(link.dataset.method));
}

drawSections();
setUpParameters();
drawArms();
drawHydrostatics();
for (const draw of distinct(Object.values(FOLLOWERS).flat())) draw(chosen);
document.body.dataset.ready = "true";
