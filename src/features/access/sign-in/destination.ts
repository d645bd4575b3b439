import { z } from 'zod';

/** Where to go after signing in: a path on this server, or else `/`. */
export const destination = z.object({
  next: z
    .string()
    // Browsers read `//host` and `/\host` as another server, and skip tabs.
    .regex(/^\/(?![/\\])[\x21-\x7e]*$/)
    .catch('/'),
});
