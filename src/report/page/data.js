"use strict";

// Decodes what src/report/gene_data.cpp embeds. Genes are known by their row, in rank order.
const run = JSON.parse(document.getElementById("description").textContent);

/** @param {string} text @returns {ArrayBuffer} */
function decodeBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes.buffer;
}

/** @type {Object<string, Float64Array | Float32Array>} Named as in genes.tsv. */
const columns = {};
{
  const buffer = decodeBase64(document.getElementById("columns").textContent);
  let offset = 0;
  for (const [names, Type] of [[run.wideColumns, Float64Array], [run.narrowColumns, Float32Array]]) {
    for (const name of names) {
      columns[name] = new Type(buffer, offset, run.ids.length);
      offset += columns[name].byteLength;
    }
  }
}

/** @type {Map<number, string>} Why a row was not fitted. */
const reasons = new Map(
  Object.entries(run.reasons).flatMap(([reason, rows]) => rows.map((row) => [row, reason.replaceAll("_", " ")])));

/**
 * A gene's values and curves in the data's units, or null if the page does not hold them.
 * @param {number} row
 */
function curvesOf(row) {
  const extra = run.extraRows.indexOf(row);
  if (row >= run.plotted && extra < 0) return null;
  const length = (run.recordBytes / 3) * 4;
  const start = (extra < 0 ? row : run.plotted + extra) * length;
  const view = new DataView(decodeBase64(document.getElementById("plots").textContent.slice(start, start + length)));
  const centre = columns.mean[row];
  const scale = columns.sd[row];
  let at = 0;
  const nextFloat = () => view.getFloat32((at += 4) - 4, true);
  const nextCurve = (level) => {
    const low = nextFloat();
    const step = nextFloat();
    return run.grid.map(() => level + scale * (low + step * view.getUint8(at++)));
  };
  const nextBand = (level) => {
    const mean = nextCurve(level);
    const sd = nextCurve(0);
    return { mean, low: mean.map((m, i) => m - 1.96 * sd[i]), high: mean.map((m, i) => m + 1.96 * sd[i]) };
  };
  return {
    values: run.times.map(() => centre + scale * nextFloat()),
    whole: nextBand(centre),
    periodic: nextBand(0),
    aperiodic: nextBand(centre),
    rhythm: nextCurve(0),
  };
}

/** @param {number} value @param {number} digits @returns {string} */
function significant(value, digits = 3) {
  if (Number.isNaN(value)) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e6)) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

/** @param {string} quantity @returns {string} */
function withUnit(quantity) {
  return run.timeUnit ? `${quantity} (${run.timeUnit})` : quantity;
}

/** Users' text reaches the page only through here, as text nodes. */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

