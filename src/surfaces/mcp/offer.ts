import { collect, operationsOf, type Feature } from '../feature.js';
import type { Offer } from './host.js';

export async function loadOffer(features: readonly Feature[]): Promise<Offer> {
  const [operations, plugins] = await Promise.all([
    operationsOf(features),
    collect<Offer['plugins'][number]>(features, (feature) => feature.mcp?.()),
  ]);
  return { operations, plugins };
}
