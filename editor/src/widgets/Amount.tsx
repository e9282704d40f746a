import { measure as formatted, money } from "../numbers/format";
import type { Measures } from "../server/types";

/** Money, marked if it leaves out a broken line. */
export function Amount({ value, complete = true }: { value: string | null | undefined; complete?: boolean }) {
  return (
    <span class={complete ? "" : "incomplete"} title={complete ? undefined : "Leaves out a broken line"}>
      {money(value) || "–"}
    </span>
  );
}

/** A total in a measure other than money, marked likewise. It is empty where the measure is absent. */
export function MeasureAmount({ of, measure }: { of: Measures; measure: string }) {
  if (!Object.hasOwn(of.measures, measure)) return null;
  const total = of.measures[measure];
  if (total === null) return <span class="error">broken</span>;
  return <span class={of.incomplete_measures?.includes(measure) ? "incomplete" : ""}>{formatted(total)}</span>;
}
