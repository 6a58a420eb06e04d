// The table of genes, and the view of the one chosen.

const pageRows = 20;
const allRows = run.ids.map((_, row) => row);
const isCalled = (row) => columns.periodic[row] === 1;
const inReference = (row) => columns.reference[row] === 1;
const byId = (id) => document.getElementById(id);

const filters = {
  all: () => true,
  called: isCalled,
  uncalled: (row) => !isCalled(row),
  significant: (row) => columns.q_value[row] < 0.05,
  ours: (row) => isCalled(row) && !inReference(row),
  theirs: (row) => !isCalled(row) && inReference(row),
  harmonic: (row) => isCalled(row) && columns.strongest_harmonic[row] > 1,
  unfitted: (row) => reasons.has(row),
};

const fixed = (digits) => (value) => (Number.isNaN(value) ? "" : value.toFixed(digits));
const yesOrNo = (value) => (value ? "yes" : "no");
const tableColumns = [
  { title: "Rank", cells: columns.rank, format: fixed(0) },
  { title: "Gene", cells: run.ids },
  ...run.annotation.map(({ name, cells }) => ({ title: name, cells })),
  { title: "Called", cells: columns.periodic, format: yesOrNo, descending: true },
  { title: "q", cells: columns.q_value, format: (value) => significant(value, 2) },
  { title: "Ratio", cells: columns.ratio, format: fixed(2), descending: true },
  { title: withUnit("Period"), cells: columns.period_mean, format: significant },
  { title: "Harmonic", cells: columns.strongest_harmonic, format: fixed(0), descending: true },
  { title: withUnit("Phase"), cells: columns.phase, format: fixed(1) },
  { title: "Amplitude", cells: columns.amplitude, format: significant, descending: true },
];

const searchable = allRows.map((row) =>
  [run.ids[row], ...run.annotation.map(({ cells }) => cells[row])].join("\n").toLowerCase());
const state = { sortBy: tableColumns[0], descending: false, page: 0, rows: allRows, chosen: 0 };

function compareRows(a, b) {
  const { cells, format } = state.sortBy;
  const lacks = (row) => (format ? Number.isNaN(cells[row]) : cells[row] === "");
  if (lacks(a) || lacks(b)) return lacks(a) - lacks(b);
  return (cells[a] < cells[b] ? -1 : Number(cells[a] > cells[b])) * (state.descending ? -1 : 1);
}

function selectRows() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const passes = filters[byId("filter").value];
  state.rows = allRows
    .filter((row) => passes(row) && words.every((word) => searchable[row].includes(word)))
    .sort(compareRows);
  turnTo(0);
}

function tableRow(row) {
  const cells = tableColumns.map(({ cells: values, format }) =>
    format ? element("td", {}, format(values[row])) : element("td", { className: "text", title: values[row] }, values[row]));
  const line = element("tr", { tabIndex: 0, onclick: () => choose(row, true) }, ...cells);
  line.onkeydown = (event) => event.key === "Enter" && choose(row, true);
  line.dataset.row = row;
  return line;
}

function markChosen() {
  for (const line of byId("genes").tBodies[0].rows) {
    line.classList.toggle("chosen", Number(line.dataset.row) === state.chosen);
  }
}

function turnTo(page) {
  state.page = page;
  const first = page * pageRows;
  const shown = state.rows.slice(first, first + pageRows);
  byId("genes").tBodies[0].replaceChildren(...shown.map(tableRow));
  byId("count").textContent = shown.length
    ? `${first + 1} to ${first + shown.length} of ${state.rows.length}` : "No gene matches.";
  byId("previous").disabled = page === 0;
  byId("next").disabled = first + pageRows >= state.rows.length;
  tableColumns.forEach((column, i) => {
    const direction = state.descending ? "descending" : "ascending";
    byId("genes").tHead.rows[0].cells[i].setAttribute("aria-sort", column === state.sortBy ? direction : "none");
  });
  markChosen();
}

function describeGene(row) {
  const number = (name) => significant(columns[name][row]);
  const estimate = (label, name, stem = name) =>
    `${label} ${number(name)} (${number(`${stem}_low`)} to ${number(`${stem}_high`)})`;
  const harmonic = columns.strongest_harmonic[row];
  const overtone = harmonic > 1
    ? ` Harmonic ${harmonic} is the strongest: the gene mostly repeats every ` +
      `${significant(columns.period_mean[row] / harmonic)} ${run.timeUnit}`.trimEnd() + "."
    : "";
  return [
    element("p", {}, `${isCalled(row) ? "Called rhythmic" : "Not called"} (reference: ${yesOrNo(inReference(row))}). ` +
      `p = ${number("p_value")}, ` +
      `q = ${number("q_value")}, log Bayes factor ${number("log_bayes_factor")}, ratio ${fixed(2)(columns.ratio[row])}.`),
    element("p", {}, `${estimate("Period", "period_mean", "period")}, ${estimate("phase", "phase")}, ` +
      `${estimate("amplitude", "amplitude")}, with 95% intervals.${overtone}`),
  ];
}

function choose(row, reveal) {
  state.chosen = row;
  markChosen();
  const view = byId("gene");
  const names = [run.ids[row], ...run.annotation.map(({ cells }) => cells[row])].filter(Boolean);
  view.replaceChildren(element("h3", {}, names.join(" \u00B7 ")));
  const note = (text) => element("p", { className: "quiet" }, text);
  const curves = curvesOf(row);
  if (reasons.has(row)) {
    view.append(element("p", {}, `Not fitted: ${reasons.get(row)}.`));
  } else if (curves) {
    view.append(...describeGene(row), drawParts(row, curves, Math.max(view.clientWidth, 300)),
      note("The dashed curve is the averaged rhythm that period, phase and amplitude describe; the ring is its " +
        `peak. The solid curves are the maximum-likelihood fit, with period ${significant(columns.period[row])}.`));
  } else {
    view.append(...describeGene(row), note("This page has no plot of this gene; gpcycle plot draws it."));
  }
  if (reveal) view.scrollIntoView({ block: "nearest" });
}

/** Quoted if need be, and with an apostrophe before what a spreadsheet would run as a formula. */
function textCell(text) {
  const strands = /^[-+;,./]*$/.test(text.trim());
  const formula = !strands && /^\s*[=+\-@]/.test(text) && Number.isNaN(Number(text));
  const plain = (formula ? "'" : "") + text.replace(/[\u0000-\u001f]/g, " ");
  return plain.includes('"') ? `"${plain.replaceAll('"', '""')}"` : plain || "NA";
}

/** The genes that pass the search and the filter, in the table's order. */
function download() {
  const texts = [{ name: "id", cells: run.ids }, ...run.annotation];
  const names = Object.keys(columns);
  const numberCell = (value) => (Number.isNaN(value) ? "NA" : Number(value.toPrecision(7)));
  const lines = [
    [...texts.map(({ name }) => textCell(name)), ...names],
    ...state.rows.map((row) =>
      [...texts.map(({ cells }) => textCell(cells[row])), ...names.map((name) => numberCell(columns[name][row]))]),
  ];
  const file = new Blob(lines.map((cells) => `${cells.join("\t")}\n`), { type: "text/tab-separated-values" });
  const link = element("a", { href: URL.createObjectURL(file), download: "filtered_genes.tsv" });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function showExamples(id, rows) {
  const buttons = rows.map((row) =>
    element("button", { type: "button", onclick: () => choose(row, true) }, run.ids[row], drawThumbnail(row)));
  if (rows.length === 3) byId(id).classList.add("three");
  byId(id).append(...(rows.length ? buttons : [element("p", { className: "quiet" }, "There are none.")]));
}

for (const column of tableColumns) {
  const onclick = () => {
    state.descending = column === state.sortBy ? !state.descending : Boolean(column.descending);
    state.sortBy = column;
    selectRows();
  };
  byId("genes").tHead.rows[0].append(element("th", { scope: "col", className: column.format ? "" : "text" },
    element("button", { type: "button", onclick }, column.title)));
}
byId("search").oninput = selectRows;
byId("download").onclick = download;
byId("filter").onchange = selectRows;
byId("previous").onclick = () => turnTo(state.page - 1);
byId("next").onclick = () => turnTo(state.page + 1);
selectRows();
choose(0, false);
showExamples("only-ours", run.onlyOurs);
showExamples("only-reference", run.onlyReference);
