import { useSignal } from "@preact/signals";

import { count, isZero, quantity } from "../numbers/format";
import { call } from "../server/rpc";
import type { Measures, Results } from "../server/types";
import { cursorRow, titleOf } from "../state/bill";
import { schedule, scheduleKey } from "../state/estimate";
import { Amount, MeasureAmount } from "../widgets/Amount";
import { ItemLink } from "../widgets/ItemLink";
import { useQuery } from "../widgets/useQuery";

const MOST_ROWS = 2000;
const REST = [
  ["own_prices", "Lines with a price of their own"],
  ["lump_sums", "Lump sums"],
  ["markups", "Markups"],
  ["rounding", "Rounding"],
] as const;

export function Resources() {
  const wantsRow = useSignal(false);
  const [row, hasTotal] = [cursorRow.value, schedule.value?.total != null];
  const item = wantsRow.value || !hasTotal ? row?.id : undefined;
  const { data, error, isCurrent } = useQuery(
    () => call("resource_totals", item ? { item } : { schedule: scheduleKey.value }),
    [item, scheduleKey.value],
    0,
  );
  return (
    <>
      <h2>Resources</h2>
      <p>
        <span class="faint">How much of each goes into</span>{" "}
        <select
          aria-label="Resources of"
          value={item ? "row" : "all"}
          onChange={(event) => (wantsRow.value = event.currentTarget.value === "row")}
        >
          {hasTotal && <option value="all">the whole schedule</option>}
          {row && <option value="row">{titleOf(row)}</option>}
        </select>
      </p>
      {error && <p class="error">{error}</p>}
      {data?.warnings.map((warning) => (
        <p class="warning">{warning}.</p>
      ))}
      {data && <Totals totals={data} isCurrent={isCurrent} />}
    </>
  );
}

function Totals({ totals, isCurrent }: { totals: Results["resource_totals"]; isCurrent: boolean }) {
  const { resources, rest } = totals;
  const names = Object.keys(rest.measures);
  const cells = (of?: Measures) =>
    names.map((name) => <td class="number">{of && <MeasureAmount of={of} measure={name} />}</td>);
  const sum = (title: string, cost: string | null | undefined, of?: Measures, complete?: boolean) => (
    <tr class={of === totals ? "strong" : ""}>
      <th scope="row" colSpan={4}>
        {title}
      </th>
      <td class="number">{cost !== undefined && <Amount value={cost} complete={complete} />}</td>
      {cells(of)}
    </tr>
  );
  return (
    <table class="answer" aria-label="Resource totals" aria-busy={!isCurrent}>
      <thead>
        <tr>
          <th>Resource</th>
          <th>Category</th>
          <th class="number">Quantity</th>
          <th>Unit</th>
          {["Cost", ...names].map((title) => (
            <th class="number">{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {resources.slice(0, MOST_ROWS).map((it) => (
          <tr>
            <th scope="row">
              <ItemLink item={it.id}>{titleOf(it)}</ItemLink>
            </th>
            <td>{it.category}</td>
            <td class="number">{quantity(it.quantity)}</td>
            <td>{it.unit}</td>
            <td class="number">
              <Amount value={it.cost} />
            </td>
            {cells(it)}
          </tr>
        ))}
        {resources.length > MOST_ROWS &&
          sum(`And ${count(resources.length - MOST_ROWS)} more, which costgraph resource-totals lists`, undefined)}
        {REST.map(([key, title]) => !isZero(rest[key]) && sum(title, rest[key]))}
        {names.some((name) => !isZero(rest.measures[name])) && sum("Not from resources", undefined, rest)}
        {sum("Total", totals.total, totals, totals.complete)}
      </tbody>
    </table>
  );
}
