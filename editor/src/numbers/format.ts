// Decimal strings as the user's locale writes them. Intl takes the string itself, so no float is involved.
import { summary } from "../state/estimate";
import { LOCALE, MARKS } from "./locale";
import { isNumber } from "./read";

type Decimal = string | null | undefined;

const STYLE = { numberingSystem: "latn", useGrouping: "always" } as const;
const formats = new Map<string, Intl.NumberFormat>();

function format(
  value: Decimal,
  least: number,
  most: number,
  signDisplay: "negative" | "exceptZero" = "negative",
): string {
  if (value == null) return "";
  const key = `${least} ${most} ${signDisplay}`;
  const options = { ...STYLE, minimumFractionDigits: least, maximumFractionDigits: most, signDisplay };
  const known = formats.get(key) ?? new Intl.NumberFormat(LOCALE, options);
  formats.set(key, known);
  return known.format(value as Intl.StringNumericLiteral);
}

const rounding = () => summary.value?.settings.rounding;
const amountPlaces = () => rounding()?.amount ?? 2;

export const money = (value: Decimal): string => format(value, amountPlaces(), amountPlaces());
/** Bill rounding is for money alone. */
export const measure = (value: Decimal): string => format(value, 2, 2);
export const change = (value: Decimal): string => format(value, amountPlaces(), amountPlaces(), "exceptZero");
export const rate = (value: Decimal): string => format(value, rounding()?.rate ?? 2, rounding()?.rate ?? 4);
export const quantity = (value: Decimal): string => format(value, rounding()?.quantity ?? 0, rounding()?.quantity ?? 4);
export const exact = (value: Decimal): string => format(value, 0, 20);
export const exactChange = (value: Decimal): string => format(value, 0, 20, "exceptZero");
export const percent = (value: Decimal): string => (value == null ? "" : `${format(value, 2, 2)}%`);

export const isZero = (value: Decimal): boolean => !/[1-9]/.test(value ?? "");

export const count = (number: number): string => format(String(number), 0, 0);
export const counted = (number: number, thing: string): string => `${count(number)} ${thing}${number === 1 ? "" : "s"}`;

/** An explanation's working. In a formula's calls a point may belong to a code, and a comma parts the arguments. */
export function working(text: string): string {
  const local = (side: string) => side.replace(/(?<![\w.])(\d+)\.(?=\d+(?![\d.]))/g, `$1${MARKS.decimal}`);
  return text
    .split(" = ")
    .map((side) => (/\p{L}\(/u.test(side) ? side : local(side)))
    .join(" = ");
}

/** A number or a formula as the user would type it. */
export function asTyped(entry: Decimal): string {
  if (entry == null) return "";
  return isNumber(entry) ? entry.replace(".", MARKS.decimal) : `=${entry.replace(/^=/, "")}`;
}
