import { change, isZero } from "../numbers/format";
import { currency, file, schedule, schedules, summary } from "../state/estimate";
import { page, type Page } from "../state/layout";
import { Amount } from "../widgets/Amount";
import { Field } from "../widgets/Field";
import { Tabs } from "../widgets/Tabs";
import { CommandButton } from "./CommandButton";
import { COMMANDS } from "./commands";

const PAGES: Page[] = ["Bill", "Charts", "Resources", "Scenarios", "Budget"];

export function Header() {
  const now = summary.value;
  return (
    <header data-region>
      <h1 title={file.value?.name}>{file.value?.name ?? "costgraph"}</h1>
      <Tabs
        label="Pages"
        tabs={PAGES.map((key) => ({ key, content: key }))}
        selected={page.value}
        onSelect={(key) => (page.value = key)}
      />
      <span class="rule" />
      <CommandButton command={COMMANDS.undo} isIdle={!now?.can_undo}>
        Undo
      </CommandButton>
      <CommandButton command={COMMANDS.redo} isIdle={!now?.can_redo}>
        Redo
      </CommandButton>
      <CommandButton command={COMMANDS.save} class={now?.modified ? "primary" : "quiet"}>
        Save
      </CommandButton>
      <CommandButton command={COMMANDS.export}>Export</CommandButton>
      <span class="rule" />
      <label class="inline">
        <span class="faint">Prices at</span>
        <Field
          label="Valuation date"
          kind="date"
          value={now?.settings.valuation_date ?? ""}
          editsFor={(date) => [{ op: "set_valuation_date", date: date || null }]}
        />
      </label>
      <Total />
    </header>
  );
}

/** The open schedule's total. Rates have none, so there it is that of the bill which they price. */
function Total() {
  const shown = schedule.value?.total != null ? schedule.value : schedules.value.find((it) => it.total !== null);
  return (
    <div class="total" role="status" aria-label="Total">
      {shown && (
        <>
          {!isZero(shown.change) && (
            <span id="change" class={shown.change?.startsWith("-") ? "down" : "up"}>
              {change(shown.change)} <span class="faint">since saved</span>
            </span>
          )}
          <span class="faint name">{shown === schedule.value ? "Total" : shown.name}</span>
          <b id="total">
            <Amount value={shown.total} complete={shown.complete} />
          </b>
          <span class="faint">{currency.value}</span>
        </>
      )}
    </div>
  );
}
