// What stands behind the one number in a Quantity or a Rate cell.
import { asTyped, counted, exact } from "../numbers/format";
import { sameNumber } from "../numbers/read";
import { Batch, call } from "../server/rpc";
import type { Edit, ItemReport } from "../server/types";
import { currency, generation } from "../state/estimate";
import type { Entries } from "./cells";
import type { Field } from "./columns";

type Value = ItemReport["values"][number];
type Unit = ItemReport["quantities"][number]["unit"];

export const symbolOf = (unit: Unit): string => (typeof unit === "object" ? unit.symbol : (unit ?? ""));

export const basisOf = ({ basis }: Value): string | undefined =>
  basis ? `per ${exact(basis.amount)} ${symbolOf(basis.unit)}`.trim() : undefined;

/** An item's values in money. The others are carbon, hours and the like. */
export const pricesOf = (item: ItemReport): Value[] => item.values.filter((it) => !it.measure);

let lastAsked: { key: string; report: Promise<ItemReport> } | undefined;

/** One item's report. The last is kept until the estimate changes, so that Enter need not wait for it. */
export function reportOf(item: string): Promise<ItemReport> {
  const key = `${generation.value} ${item}`;
  if (lastAsked?.key !== key) {
    lastAsked = { key, report: call("item", { item }) };
    lastAsked.report.catch(() => (lastAsked = undefined));
  }
  return lastAsked.report;
}

/** The items whose numbers these entries replace, by id. */
export async function reportsFor(changes: [item: string, Entries][]): Promise<Map<string, ItemReport>> {
  const batch = new Batch();
  const asked = changes
    .filter(([, { quantity, rate }]) => quantity !== undefined || rate !== undefined)
    .map(([item]) => batch.add("item", { item }));
  await batch.send();
  return new Map(asked.map((report) => [report().id, report()]));
}

const isMeasured = (item: ItemReport, { quantity }: Entries = {}): boolean =>
  quantity === undefined ? item.quantities.length > 0 : quantity !== "";

/** The terms by which a price may differ from its Rate cell, as 680 per 1000 bricks does from 0.68. */
export function quotedTerms(item: ItemReport, entries: Entries = {}): ("basis" | "currency")[] {
  const [{ basis, shared, currency: quotedIn } = {} as Value] = pricesOf(item);
  // The terms of a linked or a shared price are not in the report.
  const isUnknown = !!(item.link || shared);
  const isPerOther = basis && (!sameNumber(basis.amount, "1") || symbolOf(basis.unit) !== (entries.unit ?? item.unit));
  return [
    ...(isMeasured(item, entries) && (isUnknown || isPerOther) ? (["basis"] as const) : []),
    ...(currency.value && (isUnknown || (quotedIn && quotedIn !== currency.value)) ? (["currency"] as const) : []),
  ];
}

/** The edits after which an item's Rate cell shows this rate: that of one unit, in the estimate's currency. */
export function rateEdits(item: string, rate: string, report?: ItemReport, entries?: Entries): Edit[] {
  const set: Edit = { op: "set_rate", item, rate };
  if (!report) return [set];
  const index = report.values.findIndex((it) => !it.measure);
  // A first price would take the basis of the item's carbon.
  if (index < 0 && !report.link && report.values.length > 0 && isMeasured(report, entries))
    return [{ op: "add_value", item, value: { amount: "0" }, before: 0 }, set];
  const clear = quotedTerms(report, entries);
  // A price that takes the place of a link comes first.
  return clear.length > 0 ? [set, { op: "change_value", item, index: report.link ? 0 : index, clear }] : [set];
}

/** What the formula bar says beside a number that is not stored as it is shown. */
export function remarkOn(field: Field | undefined, item: ItemReport): string | undefined {
  const prices = pricesOf(item);
  const [[value], [quantity]] = [prices, item.quantities];
  if (field === "quantity" && item.quantities.length > 1)
    return `Sum of ${counted(item.quantities.length, "measurement")}`;
  if (field === "quantity" && quantity?.live) return "Measured in the building model";
  if (field !== "rate" || !value) return undefined;
  if (prices.length > 1) return `From ${counted(prices.length, "price")}`;
  if (value.shared) return `The shared price ${value.shared}`;
  if (!item.rate_text || quotedTerms(item).length === 0) return undefined;
  return ["Quoted as", asTyped(item.rate_text), value.currency, basisOf(value)].filter(Boolean).join(" ");
}

/** A warning, if entered quantities took the place of a takeoff. */
export function lostTakeoff(changes: [Entries, ItemReport | undefined][]): string[] {
  const lost = changes
    .map(([{ quantity }, report]) => (quantity === undefined ? [] : (report?.quantities ?? [])))
    .filter((quantities) => quantities.length > 1 || quantities[0]?.live)
    .reduce((sum, quantities) => sum + quantities.length, 0);
  return lost > 0 ? [`This replaced a takeoff of ${counted(lost, "measurement")}. Undo brings it back.`] : [];
}
