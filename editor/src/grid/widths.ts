import { computed } from "@preact/signals";

import type { Row } from "../server/types";
import { held } from "../state/bill";
import { scheduleKey } from "../state/estimate";
import { AMOUNT, type Column, columns, NAME, printed } from "./columns";

/** Columns only grow, so that they do not jitter as the rows scroll by. */
const widest = new Map<string, number>();

/** In widths of a digit. A figure is never cut, and a long text is. */
function needs(column: Column, row: Row): number {
  const { length } = printed(column, row);
  if (column.field === "name") return Math.min(Math.ceil(length * 0.8) + 2 * row.depth + 2, 56);
  return column.isNumber
    ? length + (row.complete && !row.incomplete_measures ? 1 : 3)
    : Math.min(length + 1, column.field === "code" ? 40 : 20);
}

/** The grid's template of columns. */
export const widths = computed(() => {
  const sizes = columns.value.map((column) => {
    const key = `${scheduleKey.value} ${column.title}`;
    const least = widest.get(key) ?? Math.max(column.isNumber ? 8 : 5, Math.min(column.title.length, 20));
    const width = Math.max(least, ...held.value.rows.map((row) => needs(column, row)));
    widest.set(key, width);
    // Long codes differ at their ends, so they are cut only where the screen is narrow.
    if (column.field === "code") return `min(${width}ch + 14px, 22cqw)`;
    return column.field === "name" ? `${width}ch` : `calc(${width}ch + 14px)`;
  });
  // Descriptions give way before the amount would leave the screen. The 18 pixels are for a scroll bar.
  const room = ["100cqw", "18px", ...sizes.filter((_, index) => index !== NAME && index <= AMOUNT)].join(" - ");
  return sizes.with(NAME, `minmax(clamp(150px, ${sizes[NAME]}, ${room}), 1fr)`).join(" ");
});
