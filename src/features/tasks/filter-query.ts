import { unlessRefused } from '../../connectors/todoist/refusals.js';
import { personSchema } from '../../connectors/todoist/shapes.js';
import type { TaskContext } from './context.js';

export type Filter = { query: string; lang?: string };

/** In the app a comma separates several lists. The API takes only one, so they are joined. */
function asOneQuery(query: string): string {
  const lists = query
    .split(/(?<!\\),/)
    .map((list) => list.trim())
    .filter(Boolean);
  return lists.length > 1 ? lists.map((list) => `(${list})`).join(' | ') : (lists[0] ?? query);
}

async function ownerLanguage({ todoist, call }: TaskContext): Promise<string> {
  const { lang } = await todoist.owner(call);
  // An owner stored by an earlier release has none, and a sync repeats the owner only after a change.
  return lang ?? (await todoist.client.get('/user', {}, personSchema, call)).lang ?? 'en';
}

/** Saved filters are in the owner's language, while assistants and scripts tend to write English, so both are tried. */
export async function withFilter<T>(
  context: TaskContext,
  given: string,
  read: (filter: Filter) => Promise<T>,
): Promise<T> {
  const [query, lang] = [asOneQuery(given), await ownerLanguage(context)];
  const translated = lang === 'en' ? undefined : await read({ query, lang }).catch(unlessRefused('invalid'));
  return translated ?? read({ query, lang: 'en' });
}
