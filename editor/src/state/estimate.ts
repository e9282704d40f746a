// What the server last said of the estimate as a whole.
import { computed, signal } from "@preact/signals";

import type { FileState, ScheduleSummary, Summary } from "../server/types";

export const file = signal<FileState | null>(null);
export const summary = signal<Summary | null>(null);

/** What a request calls a schedule. The items that are in none go by its name. */
export const keyOf = (schedule: ScheduleSummary): string => schedule.id ?? schedule.name;

export const scheduleKey = signal<string | undefined>(undefined);
export const schedules = computed(() => summary.value?.schedules ?? []);
export const schedule = computed(() => schedules.value.find((it) => keyOf(it) === scheduleKey.value));
export const currency = computed(() => summary.value?.settings.currency);
export const categories = computed(() => Object.keys(schedule.value?.categories ?? {}));
/** The names of the measures other than money. */
export const measures = computed(() => summary.value?.measures ?? []);

/** Rises whenever the estimate has been read again, so that panels ask again too. */
export const generation = signal(0);
