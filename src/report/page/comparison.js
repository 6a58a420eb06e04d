// A comparison's genes. A condition's columns are named "CONDITION:COLUMN", after conditions.tsv and pairs.tsv.

const [control, ...others] = run.conditions;
const ofCondition = (condition, name) => columns[`${condition}:${name}`];
const categoriesOf = (codes) => [...codes].map((code) => run.categories[code] ?? "");
const categories = categoriesOf(run.geneCategories);
const pairCategories = run.pairCategories.map(categoriesOf);

/** Each sample's value, and each condition's curve on the grid, in the data's units. */
function curvesOf(row) {
  const length = (run.recordBytes / 3) * 4;
  const view = new DataView(decodeBase64(byId("plots").textContent.slice(row * length, (row + 1) * length)));
  let at = 0;
  const [centre, scale] = [0, 8].map((offset) => view.getFloat64(offset, true));
  const next = () => scale * view.getFloat32(16 + 4 * at++, true);
  const middle = (run.grid[0] + run.grid.at(-1)) / 2;
  const values = run.times.map(() => centre + next());
  const curves = run.conditions.map(() => {
    const level = centre + next();
    const harmonics = [1, 2, 3].map((order) => [order, next(), next()]);
    return run.grid.map((time) => harmonics.reduce((sum, [order, cosine, sine]) => {
      const angle = (2 * Math.PI * order * (time - middle)) / columns.period[row];
      return sum + cosine * Math.cos(angle) + sine * Math.sin(angle);
    }, level));
  });
  return { values, curves };
}

function drawConditions(row, width) {
  const { values, curves } = curvesOf(row);
  const svg = drawing(width, 300, `Data and curves of ${run.ids[row]}`);
  const panel = new Panel(svg, { left: 70, top: 12, width: width - 80, height: 240 },
    extentOf([...values, ...curves.flat()]), { labelled: true });
  curves.forEach((curve, c) => panel.line(curve, run.colours[c]));
  values.forEach((value, i) =>
    panel.point(run.times[i], value, { r: 3, fill: run.colours[run.sampleConditions[i]], "fill-opacity": 0.8 }));
  shape(svg, "text", { x: -132, y: 13, transform: "rotate(-90)", "text-anchor": "middle" }, run.valueLabel);
  return svg;
}

function smallTable(titles, rows) {
  const head = (text, scope) => element("th", { scope }, text);
  return element("div", { className: "scroll" }, element("table", {},
    element("tr", {}, ...titles.map((title) => head(title, "col"))),
    ...rows.map(([name, ...cells]) => element("tr", {}, head(name, "row"), ...cells.map((cell) => element("td", {}, cell))))));
}

function showGene(row, width) {
  const estimate = (condition, name) =>
    (Number.isNaN(ofCondition(condition, name)[row]) ? "" : withInterval(row, `${condition}:${name}`));
  const tested = (condition, change) => {
    const q = ofCondition(condition, `${change.split("_")[0]}_q_value`)[row];
    return Number.isNaN(q) ? "" : `, q = ${significant(q, 2)}`;
  };
  const chance = columns.category_probability[row];
  const key = run.conditions.map((condition, c) => {
    const dot = element("span");
    dot.style.background = run.colours[c];
    return element("li", {}, dot, condition);
  });
  return [
    element("p", {}, `Category: ${categories[row]}${Number.isNaN(chance) ? "" : ` (probability ${chance.toFixed(2)})`}. ` +
      `q = ${significant(columns.q_value[row], 2)} for a difference.`),
    drawConditions(row, width),
    element("ul", { className: "key" }, ...key),
    smallTable(["", "Rhythmic", "Amplitude", withUnit("Phase")], run.conditions.map((condition) => {
      const rhythmic = ofCondition(condition, "rhythmic_probability")[row];
      return [condition, rhythmic.toFixed(2), estimate(condition, "amplitude"), rhythmic < 0.5 ? "" : estimate(condition, "phase")];
    })),
    smallTable([`Against ${control}`, ...others], [
      ["Category", ...pairCategories.map((cells) => cells[row])],
      ...[[withUnit("Phase shift"), "phase_shift"], ["Amplitude change", "amplitude_change"], ["Mean change", "mean_change"]]
        .map(([title, name]) => [title, ...others.map((condition) => estimate(condition, name) + tested(condition, name))]),
    ]),
    note("Brackets hold 95% intervals. \u201CRhythmic\u201D is a probability. A positive shift is a later peak."),
  ];
}

const offerFilter = (label, passes) => allRows.some(passes) && addFilter(label, label, passes);
offerFilter("Different rhythms", (row) => columns.different[row] === 1);
for (const name of run.categories) {
  if (name !== "different") offerFilter(name, (row) => categories[row] === name);
}
for (const [c, condition] of others.length > 1 ? others.entries() : []) {
  for (const name of ["loss", "gain", "change"]) offerFilter(`${name} in ${condition}`, (row) => pairCategories[c][row] === name);
}
offerFilter("Not fitted", (row) => reasons.has(row));

const changeColumns = others.length > 1
  ? others.slice(0, 6).map((condition, c) => ({ title: condition, cells: pairCategories[c] }))
  : [
    { title: withUnit("Phase shift"), cells: ofCondition(others[0], "phase_shift"), format: fixed(1), descending: true },
    { title: "Amplitude change", cells: ofCondition(others[0], "amplitude_change"), format: (value) => significant(value, 2) },
    { title: "Mean change", cells: ofCondition(others[0], "mean_change"), format: (value) => significant(value, 2) },
  ];
browse({
  columns: [
    ...leadingColumns,
    { title: "Category", cells: categories },
    { title: "Probability", cells: columns.category_probability, format: fixed(2), descending: true },
    { title: "q", cells: columns.q_value, format: (value) => significant(value, 2) },
    ...changeColumns,
  ],
  show: showGene,
  texts: [{ name: "category", cells: categories },
    ...others.map((condition, c) => ({ name: `${condition}:category`, cells: pairCategories[c] }))],
});
