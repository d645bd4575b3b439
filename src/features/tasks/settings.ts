import { list } from '../../core/settings/values.js';

export const DEFAULT_WEIGHTS = {
  overdue: 150,
  now: 200,
  today: 100,
  no_date: 80,
  not_recurring: 50,
  // Low ranks below none, because someone has looked at the task and said that it can wait.
  priority_high: 4,
  priority_medium: 3,
  priority_low: 1,
  priority_none: 2,
  deadline: 30,
  deadline_days: 5,
};
export type Weights = typeof DEFAULT_WEIGHTS;

const NAMES = Object.keys(DEFAULT_WEIGHTS);
const PAIR = new RegExp(`^(${NAMES.join('|')})\\s*=\\s*\\d{1,9}(\\.\\d+)?$`);

const weights = list
  .refine(
    (pairs) => pairs.every((pair) => PAIR.test(pair)),
    `a comma list such as overdue=300,no_date=0, with names among ${NAMES.join(', ')}`,
  )
  .transform((pairs) => pairs.map((pair) => pair.split(/\s*=\s*/)))
  .transform((pairs): Weights => ({
    ...DEFAULT_WEIGHTS,
    ...Object.fromEntries(pairs.map(([name = '', value]) => [name, Number(value)])),
  }));

export const taskSettings = {
  HOURBRIDGE_NEXT_WEIGHTS: weights.default(DEFAULT_WEIGHTS),
};
