import { foldText } from '../../../core/text.js';

export const DAY_SECONDS = 86_400;

/** Seconds, and by how many the true value may differ because of the way it was written. */
export interface Measure {
  seconds: number;
  slack: number;
}

const MORNING = /^(?:a\.? ?m\.?|午前|上午|오전)$/;
const AFTERNOON = /^(?:p\.? ?m\.?|午後|下午|오후)$/;
const CLOCK = /^(\D*)(\d{1,2})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|\.([0-5]\d)\.([0-5]\d))?(\D*)$/;

export function toNumber(text: string): number {
  return Number(text.replace(',', '.'));
}

/** The seconds of `HH:MM:SS`. Nearly every cell is written so, and a large file has millions. */
export function plainSeconds(cell: string): number | undefined {
  if (!/^\d\d:[0-5]\d:[0-5]\d$/.test(cell)) return undefined;
  const pair = (at: number): number => (cell.charCodeAt(at) - 48) * 10 + cell.charCodeAt(at + 1) - 48;
  return pair(0) * 3600 + pair(3) * 60 + pair(6);
}

/** A time of day: `14:30:00`, `2:30 PM`, `14.30.00`, or a spreadsheet's fraction of a day. */
export function readTime(cell: string): Measure | undefined {
  const plain = plainSeconds(cell);
  if (plain !== undefined && plain < DAY_SECONDS) return { seconds: plain, slack: 0 };

  const text = foldText(cell);
  if (/^(?:0|0?[.,]\d+|\d(?:[.,]\d+)?e-\d+)$/.test(text)) {
    const decimals = /^0?[.,](\d+)$/.exec(text)?.[1]?.length ?? Infinity;
    // A short fraction, such as 0.375, is exact; only a cut one is long.
    const slack = decimals > 3 ? Math.floor(DAY_SECONDS / 10 ** decimals) : 0;
    return { seconds: Math.round(toNumber(text) * DAY_SECONDS) % DAY_SECONDS, slack };
  }

  const [, before = '', hourText, colonMinute, colonSecond, dotMinute, dotSecond, after = ''] = CLOCK.exec(text) ?? [];
  const [minute, second, half] = [colonMinute ?? dotMinute, colonSecond ?? dotSecond, (before + after).trim()];
  let hour = Number(hourText);
  if (half) {
    if (hour > 12 || !(MORNING.test(half) || AFTERNOON.test(half))) return undefined;
    hour = (hour % 12) + (AFTERNOON.test(half) ? 12 : 0);
  } else if (minute === undefined) return undefined;

  const seconds = hour * 3600 + Number(minute ?? 0) * 60 + Math.floor(toNumber(second ?? '0'));
  return seconds <= DAY_SECONDS ? { seconds, slack: second === undefined ? 59 : 0 } : undefined;
}
