import { useSignal } from "@preact/signals";

import { rateEdits } from "../grid/sources";
import { asTyped } from "../numbers/format";
import { readEntry } from "../numbers/read";
import { Refusal } from "../server/refusal";
import { call } from "../server/rpc";
import type { Edit, ItemReport } from "../server/types";
import { titleOf } from "../state/bill";
import { categories, currency, summary } from "../state/estimate";
import { edit } from "../state/sync";
import { Form } from "../widgets/Form";

const KINDS = {
  rate: "The rate of",
  quantity: "The quantity of",
  parameter: "The parameter",
  date: "The valuation date",
};
type Kind = keyof typeof KINDS;

async function editsOf(kind: Kind, field: (name: string) => string): Promise<Edit[]> {
  const [target, text] = [field("item"), field("to")];
  if (kind === "date") return [{ op: "set_valuation_date", date: text }];
  const entry = readEntry(text, currency.value);
  const category = field("category");
  if (kind === "rate" && category) return [{ op: "set_rate", item: target, rate: entry, category }];
  if (kind === "rate") return rateEdits(target, entry, await call("item", { item: target }));
  if (kind === "quantity") return [{ op: "set_quantity", item: target, quantity: entry }];
  // Setting a misspelt one would add it, and the scenario would quietly change nothing.
  if (!summary.value?.parameters.some((it) => it.name === target))
    throw new Refusal(`There is no parameter ${target}.`);
  return [{ op: "set_parameter", name: target, value: entry }];
}

export function describeEdit(made: Edit, item: ItemReport | undefined): string {
  const title = item ? titleOf(item) : "";
  if (made.op === "set_rate")
    return `${title}: ${[made.measure, made.category].filter(Boolean).join(" ") || "rate"} ${asTyped(made.rate)}`;
  if (made.op === "set_quantity") return `${title}: quantity ${asTyped(made.quantity)}`;
  if (made.op === "set_parameter") return `${made.name}: ${asTyped(made.value)}`;
  if (made.op === "set_valuation_date") return `Prices at ${made.date ?? "no date"}`;
  return [title, made.op.replaceAll("_", " ")].filter(Boolean).join(": ");
}

export function ScenarioForm() {
  const kind = useSignal<Kind>("rate");
  async function add(entry: (name: string) => string) {
    const name = entry("scenario");
    const earlier = (await call("scenarios", {})).scenarios.find((it) => it.name === name)?.edits ?? [];
    await edit([{ op: "set_scenario", name, edits: [...(earlier as Edit[]), ...(await editsOf(kind.value, entry))] }]);
    kind.value = "rate";
  }
  return (
    <Form action="Add the change" onSubmit={add}>
      <label>
        Scenario <input name="scenario" required list="scenario-names" />
      </label>
      <label>
        Changes
        <select value={kind.value} onChange={(event) => (kind.value = event.currentTarget.value as Kind)}>
          {Object.entries(KINDS).map(([key, words]) => (
            <option value={key}>{words}</option>
          ))}
        </select>
      </label>
      {kind.value !== "date" && (
        <label>
          {kind.value === "parameter" ? "Parameter" : "Item code"}
          <input name="item" required size={12} list={kind.value === "parameter" ? "parameter-names" : undefined} />
        </label>
      )}
      {kind.value === "rate" && (
        <label>
          Category, if it has several <input name="category" size={12} list="category-names" />
        </label>
      )}
      <label>
        Becomes{" "}
        {kind.value === "date" ? <input name="to" required type="date" /> : <input name="to" required size={12} />}
      </label>
      <datalist id="scenario-names">
        {summary.value?.scenarios.map((name) => (
          <option value={name} />
        ))}
      </datalist>
      <datalist id="category-names">
        {categories.value.map((name) => (
          <option value={name} />
        ))}
      </datalist>
      <datalist id="parameter-names">
        {summary.value?.parameters.map(({ name }) => (
          <option value={name} />
        ))}
      </datalist>
    </Form>
  );
}
