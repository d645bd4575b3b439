import { foldText } from '../../../core/text.js';
import { DAY_SECONDS, plainSeconds, readTime, toNumber, type Measure } from './times.js';

const UNITS = {
  hours: { seconds: 3600, names: /^(?:h|hrs?|hours?|decimal(?:hours)?|hh?mm(?:ss)?)$/ },
  days: { seconds: DAY_SECONDS, names: /^(?:d|days?)$/ },
  minutes: { seconds: 60, names: /^(?:m|mins?|minutes?|mm?ss)$/ },
  seconds: { seconds: 1, names: /^(?:s|secs?|seconds?)$/ },
};
export type Unit = keyof typeof UNITS;
const ALL_UNITS = Object.keys(UNITS) as Unit[];

/** A duration as it is written. `1:30` and `1.5` need a unit before they mean anything. */
export type Written =
  | { form: 'exact'; seconds: number }
  | { form: 'pair' | 'number'; amount: number; decimals: number; unit: Unit | undefined; grouped: boolean };

export type Vague = Exclude<Written, { form: 'exact' }>;

const CLOCK = /^(?:(\d+) days?,? |(\d+)\.(?=\d+:))?(\d+)([:.])([0-5]?\d)\4([0-5]?\d(?:[.,]\d+)?)$/;
const PAIR = /^(\d+):([0-5]\d) ?([a-z]*)$/;
const NUMBER = /^((?:\d+(?:[.,](\d+))?|[.,](\d+))(?:e([+-]?\d{1,2}))?) ?([a-z]*)$/;
const WORDS = /^(?:pt)?(?:(\d+) ?h(?:ours?|rs?)? ?)?(?:(\d+) ?m(?:in(?:ute)?s?)? ?)?(?:(\d+) ?s(?:ec(?:ond)?s?)?)?$/;

export function durationUnitNamed(name: string): Unit | undefined {
  return ALL_UNITS.find((unit) => UNITS[unit].names.test(name.replace(/^in/, '')));
}

export function unitsFor({ form }: Vague): Unit[] {
  return form === 'pair' ? ['hours', 'minutes'] : ALL_UNITS;
}

function exact(hours = '0', minutes = '0', seconds = '0', days = '0'): Written {
  const total = Number(days) * DAY_SECONDS + Number(hours) * 3600 + Number(minutes) * 60 + toNumber(seconds);
  return { form: 'exact', seconds: Math.round(total) };
}

export function readDuration(cell: string): Written | undefined {
  const seconds = plainSeconds(cell);
  if (seconds !== undefined) return { form: 'exact', seconds };

  const text = foldText(cell);
  if (text === '-') return exact();
  const clock = CLOCK.exec(text);
  if (clock) return exact(clock[3], clock[5], clock[6], clock[1] ?? clock[2]);

  const [, whole, sixtieths, pairUnit = ''] = PAIR.exec(text) ?? [];
  const [, number, fraction, bareFraction, exponent, numberUnit = ''] = NUMBER.exec(text) ?? [];
  const suffix = pairUnit + numberUnit;
  const unit = durationUnitNamed(suffix);
  if (whole && (unit || !suffix)) {
    return { form: 'pair', amount: Number(whole) + Number(sixtieths) / 60, decimals: 0, unit, grouped: false };
  }
  if (number && (unit || !suffix)) {
    const decimals = (fraction ?? bareFraction ?? '').length - Number(exponent ?? 0);
    return {
      form: 'number',
      amount: toNumber(number),
      decimals,
      unit,
      grouped: /^[1-9]\d{0,2}[.,]\d{3}$/.test(number),
    };
  }

  const words = /\d/.test(text) ? WORDS.exec(text) : null;
  if (words) return exact(words[1], words[2], words[3]);
  // A spreadsheet takes a duration for a time of day, and may write 0:30:00 as 12:30:00 AM.
  const time = text.includes(':') ? readTime(text) : undefined;
  if (!time) return undefined;
  if (time.slack === 0) return { form: 'exact', seconds: time.seconds };
  return { form: 'pair', amount: time.seconds / 3600, decimals: 0, unit: 'hours', grouped: false };
}

/** `decimals` is the most that the column has, since a spreadsheet writes 1.50 as 1.5. */
export function measureIn(unit: Unit, written: Vague, decimals: number): Measure {
  const size = UNITS[unit].seconds;
  // Toggl has no parts of a second, so in 5,400 seconds the mark separates thousands.
  const seconds = Math.round(written.amount * (unit === 'seconds' && written.grouped ? 1000 : size));
  if (written.form === 'pair') return { seconds, slack: size / 60 - 1 };
  const step = size / 10 ** (unit === 'hours' || unit === 'days' ? Math.max(decimals, 2) : decimals);
  return { seconds, slack: step <= 1 ? 0 : Math.ceil(step / 2) };
}
