import { z } from 'zod';
import { httpUrl, list, text, token, whole } from './values.js';

const proxy = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6(), z.enum(['loopback', 'linklocal', 'uniquelocal'])]);
// Trusting everyone would let any caller name their own address, and so dodge the rate limits.
const isProxy = (value: string): boolean => proxy.safeParse(value).success && !value.endsWith('/0');

export const serverSettings = {
  HOURBRIDGE_HOST: text.default('127.0.0.1'),
  PORT: whole(0, 65_535).default(3000),
  HOURBRIDGE_PUBLIC_URL: httpUrl.transform((value) => value.replace(/\/$/, '')).optional(),
  HOURBRIDGE_API_KEY: token.optional(),
  HOURBRIDGE_RATE_LIMIT_PER_MINUTE: whole(0, 1_000_000).default(1200),
  HOURBRIDGE_TRUSTED_PROXIES: list
    .refine(
      (values) => values.every(isProxy),
      'a comma list of addresses, ranges such as 10.0.0.0/8, loopback, linklocal or uniquelocal',
    )
    .optional(),
};
