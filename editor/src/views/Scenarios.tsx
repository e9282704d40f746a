import { useSignal } from "@preact/signals";

import { count, measure } from "../numbers/format";
import { Batch, call, ifFound } from "../server/rpc";
import type { Edit, Results } from "../server/types";
import { titleOf } from "../state/bill";
import { keyOf, schedules } from "../state/estimate";
import { Amount } from "../widgets/Amount";
import { EditButton } from "../widgets/EditButton";
import { useQuery } from "../widgets/useQuery";
import { describeEdit, ScenarioForm } from "./ScenarioForm";

const MOST_ROWS = 1000;
const DESCRIBED_EDITS = 5;

/** The deepest level, up to the wanted one, whose rows the page can hold. */
async function depthThatFits(wanted: number): Promise<number> {
  const priced = schedules.value.filter((it) => it.total !== null);
  for (let depth = wanted; depth > 0; depth--) {
    const batch = new Batch();
    const windows = priced.map((it) => batch.add("rows", { schedule: keyOf(it), view: { depth }, limit: 0 }));
    await batch.send();
    if (windows.reduce((rows, window) => rows + window().row_count, 0) <= MOST_ROWS) return depth;
  }
  return 0;
}

/** Whether an edit only makes the rate before it that of one unit. */
const completesRate = (edit: Edit, before: Edit | undefined) =>
  edit.op === "change_value" && before?.op === "set_rate" && before.item === edit.item && !edit.rate && !!edit.clear;

async function inWords(edits: Edit[]): Promise<string[]> {
  const batch = new Batch();
  const told = edits.filter((edit, at) => !completesRate(edit, edits[at - 1]));
  const shown = told.slice(0, DESCRIBED_EDITS);
  const items = shown.map((edit) => ("item" in edit && edit.item ? batch.add("item", { item: edit.item }) : undefined));
  await batch.send();
  const words = shown.map((edit, at) => describeEdit(edit, items[at] && ifFound(items[at])));
  return told.length > shown.length ? [...words, `and ${count(told.length - shown.length)} more`] : words;
}

async function load(wanted: number) {
  const { scenarios } = await call("scenarios", {});
  if (scenarios.length === 0) return undefined;
  const depth = await depthThatFits(wanted);
  const words = await Promise.all(
    scenarios.map(async ({ name, edits }) => [name, await inWords(edits as Edit[])] as const),
  );
  return { depth, wanted, changes: new Map(words), ...(await call("compare_scenarios", { depth })) };
}

export function Scenarios() {
  const depth = useSignal(2);
  const { data, error, isCurrent } = useQuery(() => load(depth.value), [depth.value], 0);
  return (
    <>
      <h2>Scenarios</h2>
      <p class="faint">
        A scenario is a set of changes that is priced beside the estimate, and not made. Use a name again to add to it.
      </p>
      <ScenarioForm />
      {error && <p class="error">{error}</p>}
      {!data && !error && isCurrent && <p class="faint">There are none yet.</p>}
      {data && (
        <table class="answer" aria-label="Scenarios side by side" aria-busy={!isCurrent}>
          <thead>
            <tr>
              <th>
                <select
                  aria-label="Levels to compare"
                  value={depth.value}
                  onChange={(event) => (depth.value = Number(event.currentTarget.value))}
                >
                  {[1, 2, 3, 4, 5].map((level) => (
                    <option value={level}>To level {level}</option>
                  ))}
                </select>
                {data.depth < data.wanted && (
                  <p class="faint">Deeper levels have more than {count(MOST_ROWS)} rows, and are left out.</p>
                )}
              </th>
              {data.columns.map((column) => (
                <Heading {...column} changes={data.changes.get(column.scenario ?? "")} />
              ))}
            </tr>
          </thead>
          <tbody>
            {data.rows.map((row) => (
              <tr class={row.depth === 0 ? "strong" : ""}>
                <th scope="row" style={{ "--depth": String(row.depth) }}>
                  {titleOf(row)}
                </th>
                {row.totals.map((total, at) => (
                  <td class={`number ${total === row.totals[0] ? "" : "differs"}`}>
                    <Amount value={total} complete={row.complete[at]} />
                    {Object.entries(row.measures ?? {}).map(([name, it]) => (
                      <div class={it.complete[at] ? "faint" : "incomplete"}>
                        {measure(it.totals[at]) || "–"} {name}
                      </div>
                    ))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

function Heading({
  scenario: name,
  error,
  changes,
}: Results["compare_scenarios"]["columns"][number] & { changes?: string[] }) {
  if (name === null) return <th class="number">As it stands</th>;
  return (
    <th class="number">
      {name}
      {changes?.map((change) => (
        <p class="faint">{change}</p>
      ))}
      {error && <p class="error">{error}</p>}
      <div>
        <EditButton label={`Apply ${name}`} makes={{ op: "apply_scenario", name }}>
          Apply
        </EditButton>
        <EditButton label={`Remove ${name}`} makes={{ op: "remove_scenario", name }}>
          Remove
        </EditButton>
      </div>
    </th>
  );
}
