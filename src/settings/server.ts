import { httpUrl, text, token, whole } from './values.js';

export const serverSettings = {
  HOURBRIDGE_HOST: text.default('127.0.0.1'),
  PORT: whole(0, 65_535).default(3000),
  HOURBRIDGE_PUBLIC_URL: httpUrl.transform((value) => value.replace(/\/$/, '')).optional(),
  HOURBRIDGE_API_KEY: token.optional(),
};
