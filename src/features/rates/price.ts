import { z } from 'zod';
import { AppError } from '../../core/errors.js';
import { NO_CURRENCY, smallestCoin, toCurrency } from '../../core/money.js';
import { quoted } from '../../core/names.js';
import type { Database } from '../../store/database.js';
import { text } from '../../surfaces/operations/inputs.js';
import { hasAmountsIn } from './sql.js';

const AMOUNT_FORM = 'must be a number such as 95 or 95.50, with at most two decimals and no thousands marks';

export const priceInput = {
  // `1.500` and `1,500` mean different things in different countries, so neither is guessed at.
  amount: z
    .preprocess(
      (value) => (typeof value === 'number' ? String(value) : value),
      z.string().regex(/^\d{1,9}(\.\d{1,2})?$/, AMOUNT_FORM),
    )
    .describe('For one hour, in units of the currency, such as 95.50'),
  currency: text.describe('A code such as EUR'),
};

/** A misspelt code would become a currency of its own. Toggl's own may be any text, though. */
function isKnown(db: Database, currency: string): boolean {
  return (
    currency === NO_CURRENCY || Intl.supportedValuesOf('currency').includes(currency) || hasAmountsIn(db, currency)
  );
}

export function readPrice(db: Database, amount: string, code: string): { hourlyCents: number; currency: string } {
  const [hourlyCents, currency] = [Math.round(Number(amount) * 100), toCurrency(code)];
  if (code.trim() === '' || !isKnown(db, currency))
    throw new AppError('INVALID_PARAMS', `${quoted(code)} is not a currency. Give a code such as EUR or USD.`);
  if (hourlyCents % smallestCoin(currency) !== 0)
    throw new AppError('INVALID_PARAMS', `amount must be a whole number, because ${currency} has no decimals.`);
  return { hourlyCents, currency };
}
