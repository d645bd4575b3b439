// Fetches and parses the pages that a sync asked for, and does nothing more.
import { readFileSync } from 'node:fs';
import process from 'node:process';

const { url, authorization, requests } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
for (const { path, text } of requests) {
  const response = await globalThis.fetch(url + path, { method: 'POST', body: text, headers: { authorization } });
  if (!response.ok) throw new Error(`The fake answered ${response.status}.`);
  await response.json();
}
