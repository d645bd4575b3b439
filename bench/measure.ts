import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';

const agent = new Agent({ keepAlive: true });

/** Milliseconds to the last byte. The body is read and not parsed. */
export async function timeGet(url: string) {
  const began = performance.now();
  const [response] = (await once(get(url, { agent }), 'response')) as [IncomingMessage];
  await once(response.resume(), 'end');
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}`);
  return performance.now() - began;
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Takes turns between the contenders, so that a busy moment falls on all alike. Gives each one's median. */
export async function inTurns(rounds: number, contenders: ((round: number) => Promise<number>)[]) {
  const results = contenders.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) results[index]!.push(await contender(round));
  }
  return results.map(median);
}

const figure = (value: number, unit: string) =>
  `${value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 })} ${unit}`.trim();

export function printHeading() {
  console.log('| Work | Measured | Baseline | Ratio | Target | Met |\n| --- | ---: | ---: | ---: | --- | --- |');
}

export function printRow(work: string, ours: number, base: number, unit: string, target: string, met: boolean) {
  console.log(
    `| ${work} | ${figure(ours, unit)} | ${figure(base, unit)} | ${(ours / base).toFixed(2)} | ${target} | ${met ? 'yes' : '**no**'} |`,
  );
}

export function printAtMost(work: string, ours: number, base: number, unit: string, ratio: number) {
  printRow(work, ours, base, unit, `≤ ${ratio} ×`, ours <= ratio * base);
}
