import { useComputed } from "@preact/signals";

import type { Row } from "../server/types";
import { cursor, moved, rowCount, selection, view } from "../state/bill";
import { cellKey, refused } from "../state/refused";
import { MeasureAmount } from "../widgets/Amount";
import { AMOUNT, type Column, columns, NAME, printed } from "./columns";

/** Deeper rows are indented no further, or their names would leave the column. */
const DEEPEST_INDENT = 12;

export const cellId = (offset: number, column: number): string => `cell-${offset}-${column}`;

interface Props {
  offset: number;
  top: number;
  /** None for the blank row, and for one that is on its way. */
  row: Row | undefined;
}

export function GridRow({ offset, top, row }: Props) {
  // Read through this, a move of the cursor draws only the rows that it leaves and reaches.
  const isSelected = useComputed(() => offset >= selection.value.top && offset <= selection.value.bottom).value;
  const block = isSelected ? selection.value : undefined;
  const cursorColumn = isSelected && offset === cursor.value.offset ? cursor.value.column : undefined;
  const isBlank = offset === rowCount.value;
  const isLit = row && moved.value.ids.has(row.id);
  return (
    <div
      role="row"
      class={`row ${row?.kind ?? (isBlank ? "blank" : "coming")} ${cursorColumn !== undefined ? "current" : ""}`}
      style={{ top: `${top}px` }}
      aria-rowindex={offset + 2}
      aria-level={row?.depth ?? 1}
      aria-expanded={row?.children ? !row.folded : undefined}
      data-offset={offset}
      data-item={row?.id}
    >
      {columns.value.map((column, index) => {
        const bad = row || isBlank ? refused.value.get(cellKey(row?.id, index)) : undefined;
        const isCursor = index === cursorColumn;
        const lit = isLit && index === AMOUNT ? `moved moved-${moved.value.turn % 2}` : "";
        return (
          <div
            role="gridcell"
            id={cellId(offset, index)}
            class={`cell ${column.field ?? (index === AMOUNT ? "amount" : column.measure ? "measure" : "part")} ${isCursor ? "cursor" : ""} ${lit}`}
            aria-selected={block !== undefined && index >= block.left && index <= block.right}
            aria-readonly={!column.field}
            aria-invalid={bad && true}
            title={bad?.reason ?? (row && hint(column, index, row))}
            data-column={index}
          >
            {index === NAME && row && <Twisty row={row} />}
            {bad?.text ?? (row ? content(column, index, row) : isBlank && index === NAME && "Type here to add a line")}
          </div>
        );
      })}
    </div>
  );
}

function Twisty({ row }: { row: Row }) {
  const state = !row.children || view.value.filter ? "" : row.folded ? "twisty folded" : "twisty";
  return (
    <span
      class={`indent ${state}`}
      aria-hidden
      style={{ "--depth": String(Math.min(row.depth - 1, DEEPEST_INDENT)) }}
    />
  );
}

function content(column: Column, index: number, row: Row) {
  if (column.measure) return <MeasureAmount of={row} measure={column.measure} />;
  if (index !== AMOUNT || row.complete) return printed(column, row);
  return <span class={row.total === null ? "error" : "incomplete"}>{printed(column, row) || "broken"}</span>;
}

function hint(column: Column, index: number, row: Row): string | undefined {
  if (index === AMOUNT && !row.complete) return row.total === null ? "This line is broken" : "Leaves out a broken line";
  return printed(column, row) || undefined;
}
