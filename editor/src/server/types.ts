// Short names for the generated types of the requests, and the one answer that is the server's own.
import type { Params } from "../generated/params";
import type { Results } from "../generated/results";

export type { Edit, Params } from "../generated/params";
export type { Diagnostic, EditReport, ItemReport, Node, Results, ScheduleSummary, Summary } from "../generated/results";

export type Method = keyof Params & keyof Results;
export type Row = Results["rows"]["rows"][number];
/** A row without its place in the tree. */
export type Item = Omit<Row, "children" | "folded">;
export type View = NonNullable<Params["rows"]["view"]>;
export type Part = Results["breakdown"]["parts"][number];
export type Filter = NonNullable<View["filter"]>;
export type Breakdown = Results["breakdown"];
export type Measures = Pick<Row, "measures" | "incomplete_measures">;

/** Where an edit puts an item. */
export interface Place {
  parent?: string;
  schedule?: string;
  before?: string;
}

/** The answer to `GET /state`. */
export interface FileState {
  name: string;
  saveable: boolean;
  version: number;
  saved_totals: Record<string, string>;
  journal: { steps: number; written: string; file_changed: boolean } | null;
  journal_error: string | null;
  exports: { extension: string; label: string }[];
}
