import { z } from 'zod';
import { list } from '../../core/settings/values.js';

export const KINDS = ['hours', 'money', 'estimates'] as const;
export type Kind = (typeof KINDS)[number];

const isKind = (value: string): value is Kind => (KINDS as readonly string[]).includes(value);

export const budgetSettings = {
  BUDGET_ALERTS: list
    .transform((values) => values.map((value) => value.toLowerCase()))
    .refine((values) => values.join() === 'off' || values.every(isKind), `off, or a comma list of ${KINDS.join(', ')}`)
    .transform((values) => values.filter(isKind))
    .default(['hours']),
  BUDGET_ALERT_PERCENTS: list
    .pipe(
      z
        .array(z.string())
        .refine(
          (values) => values.length > 0 && values.every((value) => /^[1-9]\d{0,2}$/.test(value)),
          'a comma list of whole numbers from 1 to 999, such as 80,100',
        ),
    )
    .transform((values) => [...new Set(values.map(Number))].sort((a, b) => a - b))
    .default([80, 100]),
};
