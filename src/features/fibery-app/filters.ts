import { z } from 'zod';
import { parseDay, type Day } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { checkRangeInput } from '../../core/periods.js';
import { compareText, foldName } from '../../core/text.js';
import { resolveUsers } from '../../engine/reports/people.js';
import type { Database } from '../../store/database.js';

/** Fibery sends a date, a timestamp or a span, and a cleared filter as null or as empty text. */
const date = z
  .union([z.string(), z.object({ _min: z.string().nullish() }).transform(({ _min }) => _min)], 'must be a date')
  .nullish()
  .transform((value) => (value ? value.replace(/(?<=\d)T.*/s, '') : undefined));

/** In one order and undefined when empty, so that the same choice is always the same view. */
function choices(normalize: (value: string) => string): z.ZodType<string[] | undefined> {
  return z
    .preprocess(
      (given) => (given === null || given === '' ? [] : [given].flat()),
      z.array(z.union([z.string(), z.number()], 'must be text')).max(1000),
    )
    .transform((values) => [...new Set(values.map((value) => normalize(String(value))))].filter(Boolean))
    .transform((values) => (values.length > 0 ? values.sort(compareText) : undefined))
    .optional();
}

export const filterSchema = z.preprocess(
  (given) => given ?? {},
  z.object({ startDate: date.optional(), people: choices((person) => person.trim()), databases: choices(foldName) }),
);

export type Filter = z.output<typeof filterSchema>;

/** Undefined for the start of the history. */
export function chosenStart({ startDate }: Filter, today: Day): Day | undefined {
  if (startDate === undefined) return undefined;
  const start = parseDay(startDate, 'The start date');
  if (start > today) throw new AppError('INVALID_DATE_RANGE', `The start date ${start} is after today.`);
  checkRangeInput({ start_date: start, end_date: today });
  return start;
}

/** Undefined for everyone. Someone who cannot be found is an error: an empty list would erase their rows. */
export function chosenPeople(db: Database, people: Filter['people'], person: string | undefined): number[] | undefined {
  return people
    ? people.flatMap((asked) => resolveUsers(db, asked, person) ?? [])
    : resolveUsers(db, undefined, person);
}
