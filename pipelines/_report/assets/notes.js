// The methods' notes over all the conditions: why a number is flagged, and what was taken for granted.

const MOST_OPEN_NOTES = 15;
const MOST_NOTES = 200;

function speedsInWords(indices) {
  if (indices.length === speeds.length) return "all";
  const starts = indices.filter((index, at) => indices[at - 1] !== index - 1);
  const ends = indices.filter((index, at) => indices[at + 1] !== index + 1);
  const runs = starts.map((start, at) => distinct([start, ends[at]]).map((index) => fixed(speeds[index], 2)).join(" to "));
  return runs.join(", ");
}

function conditionsInWords(conditions) {
  if (conditions.length === data.labels.length) return "all";
  const named = conditions.slice(0, conditions.length > 4 ? 3 : 4).map((condition) => data.labels[condition]);
  return named.join("; ") + (named.length < conditions.length ? `; and ${conditions.length - named.length} more` : "");
}

// Notes that differ only in their first number are one note, as when the sails trim the hull more at each speed.
const FIRST_NUMBER = /(^| )(-?\d+(?:\.\d+)?)/;
const kindOf = new Map(distinct(forces.notes.flat()).map((note) => {
  // Values under a range and over it stay apart.
  const [value, limit] = [...note.matchAll(new RegExp(FIRST_NUMBER, "g"))].map((found) => Number(found[2]));
  return [note, note.replace(FIRST_NUMBER, value < limit ? "$1<" : "$1>")];
}));

function spanning(notes) {
  const numbers = distinct(notes.map((note) => note.match(FIRST_NUMBER)?.[2])).sort((a, b) => a - b);
  return notes[0].replace(FIRST_NUMBER, (_, space) => space + distinct([numbers[0], numbers.at(-1)]).join(" … "));
}

/** Each kind of note that a method makes at the same speeds, with the conditions in which it does. */
function notesOf(method) {
  const rows = new Map();
  for (const condition of range(data.labels.length)) {
    const { notes } = prediction(condition, method);
    const kinds = notes.map((atSpeed) => atSpeed.map((note) => kindOf.get(note)));
    const said = distinct(notes.flat());
    for (const kind of distinct(kinds.flat())) {
      const where = speedsInWords(range(speeds.length).filter((index) => kinds[index].includes(kind)));
      if (!rows.has(kind + where)) rows.set(kind + where, { notes: [], where, conditions: [] });
      rows.get(kind + where).notes.push(...said.filter((note) => kindOf.get(note) === kind));
      rows.get(kind + where).conditions.push(condition);
    }
  }
  return [...rows.values()].map(({ notes, ...row }) => ({ ...row, note: spanning(notes) }));
}

/** Each note once, with the methods that make it in the same conditions and at the same speeds. */
function gatherNotes() {
  const rows = new Map();
  for (const method of range(forces.methods.length)) {
    for (const row of notesOf(method)) {
      const key = JSON.stringify(row);
      if (!rows.has(key)) rows.set(key, { ...row, methods: [] });
      rows.get(key).methods.push(method);
    }
  }
  return [...rows.values()];
}

/** The plain names of the symbols that a note uses. */
function gloss(note) {
  const symbols = distinct(note.split(/[\s,:;]+/)).filter((word) => Object.hasOwn(data.terms, word) && /[A-Z]/.test(word));
  return symbols.map((symbol) => `${symbol}: ${data.terms[symbol].name}`).join(". ");
}

function fillNoteTable(table, rows) {
  fillTable(
    table,
    (rows.length ? ["Note", "Method", "Conditions", "Speeds (knots)"] : []).map(columnHeading),
    rows.map(({ note, where, conditions, methods }) => element("tr", {},
      element("th", { scope: "row" }, note, element("small", {}, gloss(note))),
      [methods.map((method) => forces.methods[method]).join(", "), conditionsInWords(conditions), where].map((text) => element("td", {}, text)))),
  );
}

const allNotes = gatherNotes();

/** Those of the chosen method come first, and of them those of the chosen condition. */
function fillNotes({ condition, method }) {
  const nearness = (row) => 2 * row.methods.includes(method) + row.conditions.includes(condition);
  const rows = [...allNotes].sort((one, other) => nearness(other) - nearness(one));
  const own = rows.filter((row) => nearness(row) >= 2).length;
  const open = rows.length <= MOST_OPEN_NOTES ? rows.length : Math.min(own, MOST_OPEN_NOTES);
  const whose = open < rows.length ? `The notes of ${forces.methods[method]}` : "The methods' notes";
  $("#notes figcaption").textContent = whose + (open ? "" : ": none");
  fillNoteTable($("#notes table"), rows.slice(0, open));
  $("#notes details").hidden = open === rows.length;
  $("#notes summary").textContent = `${rows.length - open} further notes`
    + (rows.length > MOST_NOTES ? `, of which ${MOST_NOTES - open} are here and all are in resistance.csv` : "");
  fillNoteTable($("#notes details table"), rows.slice(open, MOST_NOTES));
}
