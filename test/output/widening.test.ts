import { appendFileSync, mkdirSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readCheckpoint } from "../../src/output/checkpoint.ts";
import { Recorder } from "../../src/output/recorder.ts";
import { workspace } from "../cli/harness.ts";

const { path, text } = workspace();
let folders = 0;

function open(name, position = { lengths: {} }) {
  mkdirSync(path(name), { recursive: true });
  const recorder = new Recorder(path(name), { confirm() {} });
  recorder.openTables({ parameters: ["t"] }, position);
  return recorder;
}

/** Rows `from` up to `to`, where the row t has the units `history[t]`. */
function write(recorder, history, from, to) {
  for (let t = from; t < to; t++) {
    const columns = ["t", ...["c", "centre1"].flatMap((stem) => history[t].map((label) => `${stem}_${label}`))];
    const row = [t, ...history[t], ...history[t].map((label) => -label)];
    recorder.append("parameters", { values: row, columns, widens: true });
  }
  recorder.flush();
}

function unbroken(history) {
  const name = `run-${folders++}`;
  const recorder = open(name);
  write(recorder, history, 0, history.length);
  recorder.close();
  return text(name, "parameters.csv");
}

it("keeps one column for each parameter, empty where its unit does not exist", () => {
  expect(unbroken([[2], [2, 10], [1, 10]])).toBe(
    "t,c_1,c_2,c_10,centre1_1,centre1_2,centre1_10\n0,,2,,,-2,\n1,,2,10,,-2,-10\n2,1,,10,-1,,-10\n",
  );
});

it("ends with the same bytes when it is killed at any row after any checkpoint", () => {
  const histories = fc.array(fc.subarray([1, 2, 3, 9, 10, 11], { minLength: 1 }), { minLength: 5, maxLength: 5 });
  const property = fc.property(histories, fc.nat(5), fc.nat(5), (history, a, b) => {
    const [name, saved, killed] = [`run-${folders++}`, Math.min(a, b), Math.max(a, b)];
    const first = open(name);
    write(first, history, 0, saved);
    first.writeCheckpoint({ formatVersion: 2, position: { lengths: {} } });
    // On another processor the resumed run may take another way, so nothing of this one may stay.
    write(first, history.with(4, [77]), saved, killed);
    first.close();
    appendFileSync(path(name, "parameters.csv"), "9,1.2");
    const second = open(name, readCheckpoint(path(name)).position);
    write(second, history, saved, history.length);
    second.close();
    expect(text(name, "parameters.csv")).toBe(unbroken(history));
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});
