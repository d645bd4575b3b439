import type { TestApp } from '../../support/app.js';

export const ADMIN_KEY = 'an-admin-key-for-tests';

export const bearer = (key: string) => ({ authorization: `Bearer ${key}` });

export function postForm(api: TestApp, url: string, fields: Record<string, string>, headers: object = {}) {
  return api.request({
    method: 'POST',
    url,
    payload: new URLSearchParams(fields).toString(),
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
  });
}

/** Returns the headers that a browser would then send from one of our pages. */
export async function signIn(api: TestApp, key: string) {
  const { headers } = await postForm(api, '/sign-in', { key });
  return { cookie: String(headers['set-cookie']).split(';')[0]!, 'sec-fetch-site': 'same-origin' };
}
