// The edits that stand for text in cells.
import { readEntry } from "../numbers/read";
import { Refusal } from "../server/refusal";
import { call } from "../server/rpc";
import type { Edit, EditReport, ItemReport, Place, Row } from "../server/types";
import { rowCount } from "../state/bill";
import { currency, schedule, scheduleKey } from "../state/estimate";
import { edit } from "../state/sync";
import type { Field } from "./columns";
import { rowsBetween } from "./cursor";
import { pricesOf, rateEdits } from "./sources";

export type Entries = Partial<Record<Field, string>>;

/** An entry as an edit takes it: a number with a point, a formula, or text. */
export function readCell(field: Field, text: string): string {
  const isNumber = field === "quantity" || field === "rate";
  return isNumber && text.trim() ? readEntry(text, currency.value) : text.trim();
}

/** The edits that give an item these entries. An empty entry clears its field. */
export function editsFor(item: string, entries: Entries, report: ItemReport | undefined): Edit[] {
  const { code, name, quantity, unit, rate } = entries;
  const edits: Edit[] = [];
  if (code !== undefined || name !== undefined) edits.push({ op: "rename_item", item, code, name });
  if (quantity) edits.push({ op: "set_quantity", item, quantity });
  if (quantity === "") edits.push({ op: "set_quantities", item, quantities: [] });
  if (rate) edits.push(...rateEdits(item, rate, report, entries));
  if (rate === "") edits.push({ op: "set_values", item, values: report?.values.filter((it) => it.measure) ?? [] });
  if (unit !== undefined) edits.push({ op: "set_unit", item, unit });
  return edits;
}

/** As `edit`. Where a line has several prices, the hint says what to do about that in this page. */
export async function editCells(edits: Edit[]): Promise<EditReport> {
  try {
    return await edit(edits);
  } catch (error) {
    if (!(error instanceof Refusal) || error.details.kind !== "refused") throw error;
    const culprit = edits[error.details.edit ?? 0];
    if (culprit?.op === "set_rate" && pricesOf(await call("item", { item: culprit.item })).length > 1) {
      error.details.hint =
        "Change them one by one in the Item panel, or clear the cell first to give it a single rate.";
    }
    throw error;
  }
}

export function newLine(place: Place, entries: Entries): Edit {
  return { op: "add_item", ...place, ...Object.fromEntries(Object.entries(entries).filter(([, text]) => text)) };
}

export const under = (parent: string | null): Place => (parent ? { parent } : { schedule: scheduleKey.value });

/** The place just after an item and all that is in it. */
export async function placeAfter(row: Pick<Row, "id">): Promise<Place> {
  const { parent, next, schedule: home } = await call("item", { item: row.id });
  // A root that this schedule shares with another has its siblings there.
  if (!parent && home !== schedule.value?.id) return under(null);
  return next ? { before: next } : under(parent);
}

/** Where a line typed in the blank row goes: beside the last row. */
export async function placeAtEnd(): Promise<Place> {
  const [last] = rowCount.value > 0 ? await rowsBetween(rowCount.value - 1, rowCount.value - 1) : [];
  return last ? placeAfter(last) : under(null);
}
