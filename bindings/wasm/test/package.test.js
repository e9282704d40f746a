import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";

import { create, Document, open } from "../dist/index.js";

const house = readFileSync(new URL("../../../examples/house.ifc", import.meta.url));

async function bill() {
  const document = await create();
  document.edit([{ op: "add_item", code: "1", name: "Wände", quantity: "3", rate: "10" }]);
  return document;
}

test("the module is at most 1.1 MB gzipped", () => {
  const size = gzipSync(readFileSync(new URL("../dist/costgraph.wasm", import.meta.url)), { level: 9 }).length;
  assert.ok(size <= 1.1e6, `${size} bytes`);
});

test("a number is taken by its shortest digits", async () => {
  const document = await bill();
  assert.deepEqual(document.setRate("1", 0.1).map((it) => [it.before, it.after]), [["30", "0.3"]]);
  document.edit([{ op: "set_quantity", item: "1", quantity: 0.7 }]);
  assert.equal(document.total(), "0.07");
  assert.equal(document.rows(0, 5).rows[0].name, "Wände");
});

test("bad input throws, and the document lives", async () => {
  const document = await bill();
  assert.throws(() => document.setRate(1, "2"), TypeError);
  assert.throws(() => document.setRate("1", null), TypeError);
  assert.throws(() => document.setRate("1\0", "2"), TypeError);
  assert.throws(() => document.setRate("1", NaN), RangeError);
  assert.throws(() => document.diff({}), TypeError);
  assert.throws(() => document.setRate("\ud800", "2"), { kind: "not_found" });
  assert.throws(() => document.setRate("1", "2 * * 3"), { kind: "syntax", column: 5 });
  assert.throws(() => document.setRate("1", "total(1)"), { kind: "cycle", cycle: ["1 (Wände)"] });
  assert.throws(() => document.request("rows", { limt: 1 }), { kind: "bad_request" });
  assert.throws(() => document.request("save", { path: "bill.ifc" }), { kind: "io" });
  await assert.rejects(open("house.ifc"), TypeError);
  await assert.rejects(open(new Uint8Array()), { kind: "format" });
  await assert.rejects(open(house.subarray(0, 2000)), { kind: "format" });
  assert.equal(document.total(), "30");
  document.close();
  document.close();
  assert.throws(() => document.total(), { kind: "closed" });
});

test("a transaction is one step or none", async () => {
  const document = await bill();
  document.transaction(() => [document.setRate("1", 1), document.setQuantity("1", 2)]);
  const broken = () => [document.setRate("1", 99), document.setRate("9", 1)];
  assert.throws(() => document.transaction(broken), { kind: "not_found" });
  assert.throws(() => document.transaction(async () => document.setRate("1", 99)), TypeError);
  assert.equal(document.total(), "2");
  document.undo();
  assert.equal(document.total(), "30");
});

test("opening reports progress and can be cancelled", async () => {
  const stages = [];
  await open(house, { progress: (stage) => void stages.push(stage) });
  assert.equal(stages.at(-1), "pricing");
  await assert.rejects(open(house, { progress: () => false }), { kind: "cancelled" });
  await assert.rejects(open(house, { progress: () => JSON.parse("") }), SyntaxError);
});

test("files go from bytes to bytes", async () => {
  const document = await open(house);
  assert.deepEqual(Buffer.from(document.toBytes("ifc")), house);
  for (const format of ["json", "ifc"]) {
    assert.equal((await open(document.toBytes(format))).total(), document.total());
  }
});

test("bytes may come from another realm", async () => {
  const foreign = runInNewContext("new Uint8Array(house)", { house });
  for (const file of [foreign, foreign.buffer]) {
    assert.equal((await open(file)).total(), "229520.286912");
  }
});

test("letters beyond ASCII are read as in the native build", async () => {
  const document = await bill();
  assert.ok(document instanceof Document);
  document.edit([
    { op: "add_item", code: "2", rate: "1", category: "ガス" },
    { op: "add_item", code: "3", rate: "1", category: "ｶﾞｽ" },
    { op: "add_element", element: { id: "wall", class: "IfcWall", name: "Außenwand Süd" } },
  ]);
  assert.ok(document.request("check").diagnostics.some((it) => it.code === "similar-category"));
  assert.equal(document.request("select", { selector: "IfcWall, Name=/(?i)\\w+ SÜD$/" }).elements.length, 1);
  const wide = Buffer.from(`\ufeff${Buffer.from(document.toBytes("json"))}`, "utf16le");
  assert.equal((await open(wide)).rows(0, 1).rows[0].name, "Wände");
});

test("an export says what it leaves out", async () => {
  const document = await open(readFileSync(new URL("../../../examples/house/model.ifc", import.meta.url)));
  assert.deepEqual(document.export("ifc").dropped, []);
  assert.notDeepEqual(document.export("IFC4X3").dropped, []);
  const printed = async (unpriced) => Buffer.from((await bill()).export("html", { unpriced }).bytes).toString();
  assert.match(await printed(false), /30\.00/);
  assert.doesNotMatch(await printed(true), /30\.00/);
});

test("a bill can be printed", async () => {
  assert.match(Buffer.from((await bill()).toBytes("html")).toString(), /Wände/);
});
