// What one cell cannot show of an item: its several prices and measurements, its link and its long text.
import { basisOf, symbolOf } from "../grid/sources";
import { asTyped, count } from "../numbers/format";
import { readEntry } from "../numbers/read";
import { call } from "../server/rpc";
import type { ItemReport } from "../server/types";
import { cursorRow, titleOf } from "../state/bill";
import { currency, summary } from "../state/estimate";
import { subject } from "../state/layout";
import { Answer } from "../widgets/Answer";
import { EditButton } from "../widgets/EditButton";
import { Field } from "../widgets/Field";
import { ItemLink } from "../widgets/ItemLink";
import { useQuery } from "../widgets/useQuery";
import { ItemMeasures } from "./ItemMeasures";
import { MarkupTerms } from "./MarkupTerms";
import { ProblemList } from "./Problems";

/** A line that is taken off a model may have a measurement for each of thousands of elements. */
const LISTED = 200;
/** A note with more characters takes a line of its own. */
const SHORT_NOTE = 24;

const read = (text: string) => readEntry(text, currency.value);

export function Item() {
  const isParameter = summary.value?.parameters.some((it) => it.name === subject.value);
  const id = (!isParameter && subject.value) || cursorRow.value?.id;
  const { data: item, error, isCurrent } = useQuery(async () => (id ? call("item", { item: id }) : undefined), [id]);
  if (!item) return <p class="faint">{error ?? "Select a row."}</p>;
  return (
    <Answer key={item.id} isCurrent={isCurrent}>
      <h2>{titleOf(item)}</h2>
      <ProblemList diagnostics={item.diagnostics} />
      {item.markup ? (
        <MarkupTerms item={item.id} markup={item.markup} />
      ) : (
        [<Prices item={item} />, <Quantities item={item} />]
      )}
      <ItemMeasures item={item} />
      <h3>Long text</h3>
      <Field
        label="Long text"
        kind="long"
        value={item.description ?? ""}
        editsFor={(description) => [{ op: "rename_item", item: item.id, description }]}
      />
      {item.classifications?.map(({ system, code, name }) => (
        <p>
          <span class="faint">{system}</span> {code} {name}
        </p>
      ))}
    </Answer>
  );
}

function Note({ parts }: { parts: unknown[] }) {
  const text = parts.filter(Boolean).join(", ");
  return <span class={`faint note ${text.length > SHORT_NOTE ? "long" : ""}`}>{text}</span>;
}

function Prices({ item: { id: item, kind, link, values, rate_text } }: { item: ItemReport }) {
  if (link) {
    return (
      <>
        <h3>Price</h3>
        It comes from <ItemLink item={link}>the linked rate</ItemLink>.{" "}
        <EditButton makes={{ op: "unlink_rate", item }}>Unlink</EditButton>
      </>
    );
  }
  return (
    <>
      <h3>Prices, by category</h3>
      {values.map((value, index) => {
        if (value.measure) return null;
        const isSum = kind === "section" && !!value.category && !value.label_only && !value.operator && !value.formula;
        // Beside a sum or an operator, a stored amount is only a copy, and may be out of date.
        const amount = isSum || value.operator ? null : value.amount;
        const terms = [
          value.name,
          isSum && "sum of its items",
          value.shared && `shared as ${value.shared}`,
          value.operator && `${value.operator} of its components`,
          value.currency,
          basisOf(value),
          value.valid_from && `from ${value.valid_from}`,
          value.valid_until && `until ${value.valid_until}`,
          value.condition && `if ${value.condition}`,
        ];
        const change = { op: "change_value", item, index } as const;
        return (
          <div class="entry-row">
            <Field
              label={`Category of price ${index + 1}`}
              value={value.category ?? ""}
              editsFor={(text) => [
                text.trim() ? { ...change, category: text.trim() } : { ...change, clear: ["category"] },
              ]}
            />
            <Field
              label={`Price ${index + 1}`}
              kind="number"
              value={asTyped(rate_text ?? value.formula ?? amount)}
              editsFor={(text) => [{ ...change, rate: read(text) }]}
            />
            <Note parts={terms} />
            <EditButton label={`Remove price ${index + 1}`} makes={{ op: "remove_value", item, index }}>
              ×
            </EditButton>
          </div>
        );
      })}
      <EditButton makes={{ op: "add_value", item, value: { amount: "0" } }}>+ Price</EditButton>
    </>
  );
}

function Quantities({ item: { id: item, quantities, quantity_text } }: { item: ItemReport }) {
  return (
    <>
      <h3>Measurements</h3>
      {quantities.slice(0, LISTED).map((it, index) => {
        const change = { op: "change_quantity", item, index } as const;
        return (
          <div class="entry-row">
            <Field
              label={`Name of measurement ${index + 1}`}
              value={it.name ?? ""}
              editsFor={(name) => [{ ...change, name }]}
            />
            <Field
              label={`Measurement ${index + 1}`}
              kind="number"
              value={asTyped(quantity_text ?? it.formula ?? it.amount)}
              editsFor={(text) => [{ ...change, quantity: read(text) }]}
            />
            <Note parts={[symbolOf(it.unit), it.shared && "shared", it.live && `from ${it.live.selector}`]} />
            <EditButton label={`Remove measurement ${index + 1}`} makes={{ op: "remove_quantity", item, index }}>
              ×
            </EditButton>
          </div>
        );
      })}
      {quantities.length > LISTED && <p class="faint">And {count(quantities.length - LISTED)} more.</p>}
      <EditButton makes={{ op: "add_quantity", item, quantity: { amount: "0", unit: quantities[0]?.unit } }}>
        + Measurement
      </EditButton>
    </>
  );
}
