// The two trees around an amount: what it is made of, and what it goes into.
import { useSignal } from "@preact/signals";

import { CommandButton } from "../frame/CommandButton";
import { COMMANDS } from "../frame/commands";
import { trail } from "../grid/navigation";
import { exact, measure as formatted, money } from "../numbers/format";
import { call } from "../server/rpc";
import { cursorRow } from "../state/bill";
import { measures, scheduleKey } from "../state/estimate";
import { subject } from "../state/layout";
import { Amount } from "../widgets/Amount";
import { Answer } from "../widgets/Answer";
import { useQuery } from "../widgets/useQuery";
import { NodeTree } from "./NodeTree";

const NODES = 120;
const FIRST_DEPTH = 3;
/** An impact makes an edit and takes it back, so it waits for the cursor to rest. */
const IMPACT_DELAY_MS = 200;

export function Explain() {
  const item = subject.value ?? cursorRow.value?.id ?? scheduleKey.value;
  const inFull = useSignal(false);
  const depth = inFull.value ? undefined : FIRST_DEPTH;
  const chosen = useSignal("");
  const measure = measures.value.find((it) => it === chosen.value);
  const { data, error, isCurrent } = useQuery(
    async () => (item ? call("explain", { item, measure, nodes: NODES, depth }) : undefined),
    [item, measure, depth],
  );
  return (
    <Answer isCurrent={isCurrent}>
      {measures.value.length > 0 && (
        <p>
          <select
            aria-label="Explain in"
            value={measure ?? ""}
            onChange={(event) => (chosen.value = event.currentTarget.value)}
          >
            <option value="">In money</option>
            {measures.value.map((name) => (
              <option value={name}>In {name}</option>
            ))}
          </select>
        </p>
      )}
      {error && <p class="error">{error}</p>}
      {data && <NodeTree nodes={data.nodes} total={data.measure ? formatted : money} />}
      <div class="buttons">
        {(trail.value.length > 0 || subject.value !== null) && (
          <CommandButton command={COMMANDS.back}>← Back</CommandButton>
        )}
        {(data?.cut || inFull.value) && (
          <button class="quiet" onClick={() => (inFull.value = !inFull.value)}>
            {inFull.value ? "Fewer levels" : "More levels"}
          </button>
        )}
      </div>
    </Answer>
  );
}

export function Dependents() {
  const item = subject.value ?? cursorRow.value?.id;
  const { data, error, isCurrent } = useQuery(
    async () => (item ? call("impact", { item, nodes: NODES }) : undefined),
    [item],
    IMPACT_DELAY_MS,
  );
  if (!item) return <p class="faint">Select a row to see what depends on it.</p>;
  if (!data) return <p class="faint">{error}</p>;
  return (
    <Answer isCurrent={isCurrent}>
      <p class="faint">What uses it, and what a rise of {exact(data.percent)}% would do.</p>
      {data.schedules.map(({ name, before, after, complete, measures }) => (
        <p>
          {name} would go from {money(before)} to{" "}
          <b>
            <Amount value={after} complete={complete} />
          </b>
          {Object.entries(measures ?? {}).map(
            ([unit, it]) => `, and from ${formatted(it.before)} to ${formatted(it.after)} ${unit}`,
          )}
          .
        </p>
      ))}
      <NodeTree nodes={data.nodes} />
      {data.cut && <p class="faint">Not all is listed. Follow a link to see what uses that.</p>}
    </Answer>
  );
}
