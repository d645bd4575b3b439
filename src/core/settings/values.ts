import { z } from 'zod';
import { isDay } from '../days.js';

// Building blocks for settings. Each message completes the sentence "NAME must be …".

export const text = z.string();

/** Goes into an HTTP header, where a pasted line break or curly quote would fail obscurely. */
export const token = z.string().regex(/^[\x21-\x7e]+$/, 'printable ASCII with no spaces');

export const flag = z.stringbool({ error: 'true or false' });

export const day = z.string().refine(isDay, 'a date written YYYY-MM-DD');

export const list = z.string().transform((value) =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean),
);

export function decimal(min: number, max: number): z.ZodType<number, string> {
  return z
    .string()
    .refine((value) => /^\d*\.?\d+$/.test(value) && +value >= min && +value <= max, `a number from ${min} to ${max}`)
    .transform(Number);
}

export function whole(min: number, max: number): z.ZodType<number, string> {
  return z
    .string()
    .refine((value) => /^\d+$/.test(value) && +value >= min && +value <= max, `a whole number from ${min} to ${max}`)
    .transform(Number);
}

export const httpUrl = z.url({ protocol: /^https?$/, error: 'an http or https address', abort: true });

export const origin = httpUrl
  .refine((value) => new URL(value).href === `${new URL(value).origin}/`, 'a scheme and host only, with no path')
  .transform((value) => new URL(value).origin);
