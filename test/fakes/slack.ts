import type { Test } from 'tap';
import { startFakeServer, type FakeReply, type FakeRequest } from './http.js';

export const WEBHOOK_PATH = '/services/T0000TEST/B0000TEST/inventedWebhookSecret000';

const fits = (text: any, max: number, types = ['mrkdwn', 'plain_text']) =>
  types.includes(text?.type) && typeof text.text === 'string' && text.text.length >= 1 && text.text.length <= max;
const isList = (items: any, max: number) =>
  Array.isArray(items) && items.length >= 1 && items.length <= 10 && items.every((item) => fits(item, max));

/** Block Kit's documented limits. */
const BLOCKS: Record<string, (block: any) => boolean> = {
  header: ({ text }) => fits(text, 150, ['plain_text']),
  section: ({ text, fields }) => (text || fields) && (!text || fits(text, 3000)) && (!fields || isList(fields, 2000)),
  context: ({ elements }) => isList(elements, 3000),
  divider: () => true,
};

const textsOf = ({ text, blocks = [] }: any): any[] => [
  { type: 'mrkdwn', text: text ?? '' },
  ...blocks.flatMap((block: any) => [block.text ?? [], block.fields ?? [], block.elements ?? []].flat()),
];

/** An incoming webhook. */
export async function fakeSlack(t: Test) {
  const messages: any[] = [];

  function handle({ method, path, json }: FakeRequest): FakeReply {
    if (path !== WEBHOOK_PATH) return { status: 404, text: 'no_service' };
    if (method !== 'POST' || !json) return { status: 400, text: 'invalid_payload' };
    const { text, blocks = [] } = json;
    if (!text && blocks.length === 0) return { status: 400, text: 'no_text' };
    if (blocks.length > 50 || !blocks.every((block: any) => BLOCKS[block.type]?.(block))) {
      return { status: 400, text: 'invalid_blocks' };
    }
    // Not documented, but reported at about this size.
    if (JSON.stringify(blocks).length > 13_000) return { status: 400, text: 'msg_blocks_too_long' };
    messages.push(json);
    return { text: 'ok' };
  }

  const server = await startFakeServer(handle);
  t.teardown(() => server.close());
  const marked = () => messages.flatMap(textsOf).filter(({ type }) => type === 'mrkdwn');
  return {
    ...server,
    messages,
    webhookUrl: server.url + WEBHOOK_PATH,
    text: (index = 0) =>
      textsOf(messages[index])
        .map(({ text }) => text)
        .join('\n'),
    /** Everybody whom the messages would have notified. */
    pings: (): string[] =>
      marked().flatMap(({ text, verbatim }) => text.match(verbatim ? /<[!@#][^>]*>/g : /<[!@#][^>]*>|\B@\w+/g) ?? []),
    /** Every address that they link to. */
    links: (): string[] => marked().flatMap(({ text }) => [...text.matchAll(/<([^|>]+)[^>]*>/g)].map(([, url]) => url)),
  };
}
