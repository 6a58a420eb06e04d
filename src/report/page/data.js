"use strict";

// Decodes what src/report/page.cpp embeds. Genes are known by their row, in rank order.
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

