/** Cents are hundredths in every currency, as they are in Toggl: 5,000 yen are 500,000. */
export interface Money {
  cents: number;
  currency: string;
}

/** ISO 4217's code for an amount whose currency is not named. */
export const NO_CURRENCY = 'XXX';

const formats = new Map<string, Intl.NumberFormat>();

/** Toggl lets a workspace type any text as its currency. */
const isCode = (currency: string): boolean => /^[A-Z]{3}$/.test(currency) && currency !== NO_CURRENCY;

function formatOf(currency: string): Intl.NumberFormat {
  const format =
    formats.get(currency) ??
    new Intl.NumberFormat(
      'en-US',
      isCode(currency) ? { style: 'currency', currency } : { minimumFractionDigits: 2, maximumFractionDigits: 2 },
    );
  formats.set(currency, format);
  return format;
}

export function toCurrency(text: string | null | undefined): string {
  return [text?.trim().toUpperCase()].find(Boolean) ?? NO_CURRENCY;
}

/** The cents in the currency's smallest coin: 100 for the yen. */
export function smallestCoin(currency: string): number {
  return formatOf(currency).resolvedOptions().maximumFractionDigits === 0 ? 100 : 1;
}

/** `€1,234.50`, `¥5,000` */
export function formatMoney(cents: number, currency: string): string {
  const text = formatOf(currency).format(cents / 100);
  return isCode(currency) || currency === NO_CURRENCY ? text : `${text} ${currency}`;
}

/**
 * Cents from `1234.5`, `1,234.50`, `1.234,50` or `1 234,50`. Money has two decimals at most, so three digits after the
 * only mark are thousands.
 */
export function readCents(text: string): number | undefined {
  const plain = text.replace(/(?<=\d)[\s'’](?=\d{3})/g, '');
  const [, sign, grouped, , fraction] =
    /^(-?)([1-9]\d{0,2}(?:([.,])(?:\d{2}\3)*\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d+))?$/.exec(plain) ??
    /^(-?)(\d+)()(?:[.,](\d+))?$/.exec(plain) ??
    [];
  if (grouped === undefined) return undefined;
  const digits = (fraction ?? '').padEnd(3, '0');
  const cents = Number(grouped.replace(/\D/g, '') + digits.slice(0, 2)) + Number(digits.charAt(2) >= '5');
  return Number.isSafeInteger(cents) ? (sign && cents ? -cents : cents) : undefined;
}
