import { computed } from "@preact/signals";

import * as format from "../numbers/format";
import type { Item } from "../server/types";
import { categories, measures } from "../state/estimate";
import { showsCategories } from "../state/layout";

export type Field = "code" | "name" | "quantity" | "unit" | "rate";

export interface Column {
  title: string;
  /** What typing in it sets. Amounts have none. */
  field?: Field;
  isNumber?: boolean;
  /** Set for a total in a measure other than money. */
  measure?: string;
  /** The text or the exact decimal. */
  value(row: Item): string | null | undefined;
  /** The decimal as the bill prints it. */
  print?(value: string | null | undefined): string;
}

/** A section that only adds up, and is no built-up rate. */
export const isHeading = (row: Item): boolean =>
  row.kind === "section" && !row.quantity && !row.unit && row.rate === row.total;

/** A heading's rate would only repeat its amount. */
export const rateOf = (row: Item): string | null => (isHeading(row) ? null : row.rate);

const FIXED: Column[] = [
  { title: "Code", field: "code", value: (row) => row.code },
  { title: "Description", field: "name", value: (row) => row.name },
  { title: "Quantity", field: "quantity", isNumber: true, value: (row) => row.quantity, print: format.quantity },
  { title: "Unit", field: "unit", value: (row) => row.unit },
  { title: "Rate", field: "rate", isNumber: true, value: rateOf, print: format.rate },
  { title: "Amount", isNumber: true, value: (row) => row.total, print: format.money },
];

export const [CODE, NAME, RATE, AMOUNT] = [0, 1, 4, 5];

function categoryColumn(title: string): Column {
  const value = (row: Item) => (Object.hasOwn(row.categories, title) ? row.categories[title] : null);
  return { title, isNumber: true, value, print: format.money };
}

function measureColumn(measure: string): Column {
  const value = (row: Item) => (Object.hasOwn(row.measures, measure) ? row.measures[measure] : null);
  return { title: measure, measure, isNumber: true, value, print: format.measure };
}

export const columns = computed(() => [
  ...FIXED,
  ...measures.value.map(measureColumn),
  ...(showsCategories.value ? categories.value.map(categoryColumn) : []),
]);

/** A column that has gone, with the last amount in its category, reads as the amount. */
export const columnAt = (index: number): Column => columns.value[index] ?? (FIXED[AMOUNT] as Column);

export const printed = (column: Column, row: Item): string =>
  column.print?.(column.value(row)) ?? column.value(row) ?? "";
