import type { FastifyRequest } from 'fastify';
import { isLoopback } from '../../core/urls.js';

const FORWARDING_HEADERS = [
  'forwarded',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'via',
];

export function isForwarded({ headers }: FastifyRequest): boolean {
  return FORWARDING_HEADERS.some((name) => headers[name] !== undefined);
}

/** The scheme and host of a request that was sent straight to localhost. Anyone can claim that, so it proves nothing. */
export function localOriginOf(request: FastifyRequest): string | undefined {
  const url = isForwarded(request) ? null : URL.parse(`http://${request.host}`);
  return url && isLoopback(url.hostname) ? url.origin : undefined;
}
