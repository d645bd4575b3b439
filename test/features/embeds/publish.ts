import { SaxesParser } from 'saxes';
import type { TestApp } from '../../support/app.js';

/** What follows the token, for the page, the image, the data and the badge. */
export const FORMS = ['', '.svg', '.json', '/badge.svg'];

export async function publish(api: TestApp, input: object) {
  const { data, error, metadata } = await api.post('embeds', input);
  if (error) throw new Error(error.message);
  const path = new URL(data.url).pathname;
  return {
    ...data,
    path,
    token: path.split('/').at(-1),
    warnings: metadata.warnings,
    json: () => api.get(`${path}.json`),
    /** A view waits only briefly for Toggl, which a busy machine may outlast. */
    refresh: () => api.get(path).then(() => api.app.sharedTasks.idle()),
    everyForm: (query = {}, headers = {}) => Promise.all(FORMS.map((form) => api.get(path + form, query, headers))),
  };
}

/** Throws on anything that is not well-formed XML. */
export function parseXml(xml: string) {
  const found = { tags: new Set<string>(), attributes: new Set<string>(), text: '' };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ name }) => void found.tags.add(name));
  parser.on('attribute', ({ name }) => void found.attributes.add(name));
  parser.on('text', (text) => void (found.text += text));
  parser.write(xml).close();
  return found;
}
