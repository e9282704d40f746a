import { useSignal } from "@preact/signals";

import { exact } from "../numbers/format";
import { call } from "../server/rpc";
import { generation, schedule, scheduleKey, schedules } from "../state/estimate";
import { MeasureAmount } from "../widgets/Amount";
import { useQuery } from "../widgets/useQuery";

/** The uncovered share reads every line, so for a longer estimate it is worked out only when asked for. */
const ALWAYS_READ_ROWS = 20_000;
const DELAY_MS = 250;

/** The open schedule's total in each measure, and how much of its money that leaves out. */
export function MeasureTotals() {
  const [shown, key] = [schedule.value, scheduleKey.value];
  const names = Object.keys(shown?.measures ?? {});
  const askedAt = useSignal(-1);
  const isShort = schedules.value.reduce((rows, it) => rows + it.row_count, 0) <= ALWAYS_READ_ROWS;
  const asks = names.length > 0 && (isShort || askedAt.value === generation.value);
  const { data, isCurrent } = useQuery(
    async () => (asks ? call("uncovered", { schedule: key }) : undefined),
    [asks, key],
    DELAY_MS,
  );
  if (!shown || names.length === 0) return null;
  return (
    <span id="measures">
      {names.map((name) => (
        <span>
          <b>
            <MeasureAmount of={shown} measure={name} />
          </b>{" "}
          {name}
          {asks && data && Object.hasOwn(data.uncovered, name) && (
            <span class="faint answer" aria-busy={!isCurrent} title={`The share of the money with no value in ${name}`}>
              , {exact(data.uncovered[name])}% uncovered
            </span>
          )}
        </span>
      ))}
      {!asks && (
        <button class="link" onClick={() => (askedAt.value = generation.value)}>
          Uncovered share
        </button>
      )}
    </span>
  );
}
