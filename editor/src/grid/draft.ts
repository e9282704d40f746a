// The entry that is being typed, in its cell or in the formula bar.
import { signal } from "@preact/signals";

import { asTyped } from "../numbers/format";
import { Refusal } from "../server/refusal";
import type { Item, ItemReport, Row } from "../server/types";
import { anchor, cursor, gridLength, titleOf } from "../state/bill";
import { inform, warn } from "../state/notice";
import { cellKey, dropRefused, keepRefused, refused } from "../state/refused";
import { editCells, editsFor, type Entries, newLine, placeAtEnd, readCell } from "./cells";
import { type Column, columnAt } from "./columns";
import { currentRow, focusGrid, keepingTabOrigin } from "./cursor";
import { goTo } from "./navigation";
import { lostTakeoff, quotedTerms, reportOf } from "./sources";

export interface Draft {
  /** The row that typing began on, wherever it has moved since. The blank row has none. */
  row: Row | undefined;
  column: number;
  text: string;
  /** The selected part of the text. */
  start: number;
  end: number;
  /** What the cell held, if the draft began with that. Left and Right then move in the text. */
  original?: string;
  place: "cell" | "bar";
}

export const draft = signal<Draft | null>(null);

/** A cell's content as it would be typed: its formula, or its number in full. */
export function sourceOf(column: Column, row: Item, item?: ItemReport): string {
  // A text field drops line breaks, which would count as a change and run the words together.
  if (!column.isNumber) return column.value(row)?.replace(/[\r\n]+/g, " ") ?? "";
  const rate = item && quotedTerms(item).length === 0 ? item.rate_text : null;
  const written = column.field === "rate" ? rate : column.field === "quantity" ? item?.quantity_text : null;
  return asTyped(written ?? column.value(row));
}

/** Opens a draft with the typed text, or without any, with what the cell holds. */
export async function beginDraft(place: Draft["place"], typed?: string): Promise<void> {
  if (gridLength.value === 0) return;
  const row = await currentRow();
  const { column } = cursor.value;
  const heading = columnAt(column);
  if (!heading.field) {
    focusGrid();
    if (heading.measure) return inform(`Set ${heading.measure} in the Item panel.`);
    return inform("An amount is worked out. Change the quantity or the rate.");
  }
  const report = row && heading.isNumber ? reportOf(row.id) : undefined;
  let original: string | undefined;
  if (typed === undefined) original = row ? sourceOf(heading, row, await report) : "";
  const text = typed ?? refused.value.get(cellKey(row?.id, column))?.text ?? original ?? "";
  anchor.value = null;
  draft.value = { row, column, text, start: text.length, end: text.length, original, place };
}

export function replaceInDraft(start: number, end: number, text: string): void {
  const open = draft.value;
  if (!open) return;
  const caret = start + text.length;
  draft.value = { ...open, text: open.text.slice(0, start) + text + open.text.slice(end), start: caret, end: caret };
}

export function closeDraft(): void {
  const wasTyping = draft.value && document.activeElement?.classList.contains("draft");
  draft.value = null;
  if (wasTyping) focusGrid();
}

async function change(item: string, entries: Entries): Promise<void> {
  const report = "quantity" in entries || "rate" in entries ? await reportOf(item) : undefined;
  await editCells(editsFor(item, entries, report));
  warn(lostTakeoff([[entries, report]]));
}

/** Makes the draft an edit. If that is refused, the cell keeps the text and the reason. */
export async function commitDraft(): Promise<void> {
  if (!draft.value) return;
  const { row, column, text, original } = draft.value;
  const { field, title } = columnAt(column);
  closeDraft();
  dropRefused(cellKey(row?.id, column));
  if (!field || text === original || (!row && !text.trim())) return;
  let added: string | undefined;
  try {
    const entries = { [field]: readCell(field, text) };
    if (row) await change(row.id, entries);
    else [added] = (await editCells([newLine(await placeAtEnd(), entries)])).added;
  } catch (error) {
    const where = `The ${title.toLowerCase()} of ${row ? titleOf(row) : "the new line"}`;
    const isGone =
      row && error instanceof Refusal && error.details.kind === "not_found" && error.message.includes(row.id);
    keepRefused({ item: row?.id, column, text }, where, isGone ? new Refusal("Its row has been deleted.") : error);
  }
  if (added) await keepingTabOrigin(() => goTo(added));
}
