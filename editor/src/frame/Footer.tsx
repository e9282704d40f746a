import { ScheduleDialog } from "../dialogs/ScheduleDialog";
import { focusGrid, moveTo } from "../grid/cursor";
import { goTo, openSchedule } from "../grid/navigation";
import { count, counted } from "../numbers/format";
import { Refusal } from "../server/refusal";
import { cursor, rowCount, view } from "../state/bill";
import { keyOf, schedule, scheduleKey, schedules, summary } from "../state/estimate";
import { dialog, isDark } from "../state/layout";
import { unfinished } from "../state/queue";
import { dropRefused, refused } from "../state/refused";
import { Tabs } from "../widgets/Tabs";
import { CommandButton } from "./CommandButton";
import { COMMANDS, run } from "./commands";
import { MeasureTotals } from "./MeasureTotals";

export function Footer() {
  const tabs = schedules.value.map((it) => ({
    key: keyOf(it),
    content: (
      <span class={it.complete ? "" : "incomplete"} title={it.name} onClick={focusGrid}>
        {it.name || it.code || "Unnamed"}
      </span>
    ),
  }));
  const flipTheme = () => (isDark.value = !(isDark.value ?? matchMedia("(prefers-color-scheme: dark)").matches));
  const isRow = cursor.value.offset < rowCount.value;
  return (
    <footer data-region>
      <Tabs
        label="Schedules"
        tabs={tabs}
        selected={scheduleKey.value}
        onSelect={(key) => run(() => openSchedule(key))}
      />
      <button
        class="quiet"
        aria-label="New schedule"
        title="New schedule"
        onClick={() => (dialog.value = <ScheduleDialog />)}
      >
        +
      </button>
      {schedule.value?.id && (
        <button
          class="quiet"
          aria-label="Change the schedule"
          title="Change the schedule"
          onClick={() => (dialog.value = <ScheduleDialog schedule={schedule.value} />)}
        >
          …
        </button>
      )}
      <span class="gap" />
      {unfinished.value > 0 && <span class="faint working">Working…</span>}
      {refused.value.size > 0 && (
        <button class="link error" onClick={() => run(showRefused)}>
          {counted(refused.value.size, "refused cell")}
        </button>
      )}
      <MeasureTotals />
      <span id="position" class="faint">
        {isRow ? `Row ${count(cursor.value.offset + 1)} of ${count(rowCount.value)}` : counted(rowCount.value, "row")}
        {view.value.filter && ", filtered"}
      </span>
      <span id="saved" class="faint">
        {summary.value?.modified ? "Unsaved edits" : "No unsaved edits"}
      </span>
      <span class="rule" />
      <button class="quiet" aria-label="Light or dark" title="Light or dark" onClick={flipTheme}>
        <span class="half-moon" />
      </button>
      <CommandButton command={COMMANDS.help}>Keys</CommandButton>
    </footer>
  );
}

async function showRefused(): Promise<void> {
  for (const [cell, { item, column }] of refused.value) {
    focusGrid();
    if (!item) return moveTo({ offset: rowCount.value, column }, { centre: true });
    try {
      return await goTo(item, column);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Its row has been deleted.
      dropRefused(cell);
    }
  }
}
