// Which parts of the page are open.
import { effect, signal, type Signal } from "@preact/signals";
import type { VNode } from "preact";

export type Page = "Bill" | "Charts" | "Resources" | "Scenarios" | "Budget";
export type Panel = "Explain" | "Dependents" | "Item" | "Parameters" | "Problems";

export const page = signal<Page>("Bill");
export const panel = signal<Panel>("Explain");
export const dialog = signal<VNode | null>(null);

export const showsPanel = remembered("panel", true);
export const showsCategories = remembered("categories", true);
/** Null follows the system. */
export const isDark = remembered<boolean | null>("dark", null);

/** A parameter, a resource or a task that the panels show in place of the selected row. */
export const subject = signal<string | null>(null);

export function openPanel(name: Panel): void {
  page.value = "Bill";
  panel.value = name;
  showsPanel.value = true;
}

function remembered<T>(key: string, initial: T): Signal<T> {
  const value = signal(initial);
  try {
    value.value = (JSON.parse(localStorage.getItem(key) ?? "null") as T | null) ?? initial;
    effect(() => localStorage.setItem(key, JSON.stringify(value.value)));
  } catch {
    // Without storage the choice lasts until the page is closed.
  }
  return value;
}
