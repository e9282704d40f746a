// An item's values in the measures other than money. Setting one leaves its price and its link alone.
import { basisOf } from "../grid/sources";
import { asTyped } from "../numbers/format";
import { readEntry } from "../numbers/read";
import type { ItemReport } from "../server/types";
import { measures } from "../state/estimate";
import { edit } from "../state/sync";
import { MeasureAmount } from "../widgets/Amount";
import { EditButton } from "../widgets/EditButton";
import { Field } from "../widgets/Field";
import { Form } from "../widgets/Form";

const read = (text: string) => readEntry(text, undefined);

export function ItemMeasures({ item: report }: { item: ItemReport }) {
  const { id: item, values, link } = report;
  const taken = Object.keys(report.measures).filter((name) => !values.some((it) => it.measure === name));
  const add = (entry: (name: string) => string) =>
    edit([{ op: "set_rate", item, measure: entry("measure"), rate: read(entry("rate")) }]);
  return (
    <>
      <h3>Other measures</h3>
      {values.map((value, index) => {
        const { measure, category, shared, operator, formula } = value;
        if (!measure) return null;
        const isSum = report.kind === "section" && !!category && !value.label_only && !operator && !formula;
        const name = category && !isSum ? `${measure} [${category}]` : measure;
        const terms = [
          name,
          report.unit === "%" && report.markup ? "in percent" : basisOf(value),
          isSum && "(sum of its items)",
          shared && `(shared as ${shared})`,
          operator && `(${operator} of its components)`,
        ];
        return (
          <div class="entry-row">
            <Field
              label={`Value in ${name}`}
              kind="number"
              value={asTyped(formula ?? (isSum || operator ? null : value.amount))}
              editsFor={(text) => [{ op: "change_value", item, index, rate: read(text) }]}
            />
            <span class="faint note">{terms.filter(Boolean).join(" ")}</span>
            <EditButton label={`Remove ${name}`} makes={{ op: "remove_value", item, index }}>
              ×
            </EditButton>
          </div>
        );
      })}
      {taken.map((name) => (
        <p>
          <MeasureAmount of={report} measure={name} /> {name}{" "}
          <span class="faint">
            from {link ? "the linked rate" : report.kind === "section" ? "its items" : "its resources"}
          </span>
        </p>
      ))}
      <Form action="Set" onSubmit={add}>
        <label>
          Measure <input name="measure" required size={9} list="measure-names" placeholder="kgCO2e" />
        </label>
        <label>
          Value, quoted as the price is <input name="rate" required size={9} />
        </label>
        <datalist id="measure-names">
          {measures.value.map((name) => (
            <option value={name} />
          ))}
        </datalist>
      </Form>
    </>
  );
}
