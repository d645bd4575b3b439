import { oneLine, truncate } from '../../core/text.js';

export const MAX_NAME_LENGTH = 200;

const WORD = /[^\s<>()[\],;]+/g;
/** Wider than a valid address on purpose, with the full-width signs and the form found in URLs. `react@18` passes. */
const ADDRESS = /[^@](?:[@＠﹫]|%40)[^@\p{L}]*\p{L}/u;
/** With the control characters, which `oneLine` takes, these are all that XML cannot hold. */
const NOT_XML = /[\p{Cs}\uFFFE\uFFFF]/gu;

/** Users' text as strangers may see it: one line, valid in XML, and with no email address. Undefined if none is left. */
export function publicText(text: string | null | undefined): string | undefined {
  const whole = (text ?? '').replace(NOT_XML, '\uFFFD');
  // Before cutting, which could leave half of an address behind.
  const without = (mark: string): string => whole.replace(WORD, (word) => (ADDRESS.test(word) ? mark : word));
  if (!/[^\s\p{C}<>()[\],;]/u.test(without(''))) return undefined;
  return truncate(oneLine(without('[hidden]')).replace(/\s+/g, ' ').trim(), MAX_NAME_LENGTH);
}
