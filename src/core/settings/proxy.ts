import { list, text } from './values.js';

// Other programs read these too, so a value that we cannot use is refused only by a request that would need it.
export const proxySettings = {
  HTTPS_PROXY: text.optional(),
  HTTP_PROXY: text.optional(),
  NO_PROXY: text
    .transform((value) => value.replace(/[\s;]+/g, ','))
    .pipe(list)
    .optional(),
};
