import rateLimit, { normalizeIP } from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { MINUTE } from '../../core/clock.js';
import { describeWait } from '../../core/durations.js';
import { AppError } from '../../core/errors.js';

const WRONG_KEYS_PER_MINUTE = 20;

/** Each is per address, and rejects with `TOO_MANY_REQUESTS` once that address is over its limit. */
export interface RateLimits {
  countAnonymous(request: FastifyRequest): Promise<void>;
  countWrongKey(request: FastifyRequest): Promise<void>;
  /** Counts nothing. */
  checkWrongKeys(request: FastifyRequest): Promise<void>;
}

type Limiter = ReturnType<FastifyInstance['createRateLimit']>;

function enforce(limiter: Limiter, what: string, increment: boolean): (request: FastifyRequest) => Promise<void> {
  return async (request) => {
    const state = await limiter(request, { increment });
    if (state.isAllowed || !state.isExceeded) return;
    const message = `Too many ${what} from this address. Try again in ${describeWait(state.ttlInSeconds)}.`;
    throw new AppError('TOO_MANY_REQUESTS', message, { retryAfterSeconds: state.ttlInSeconds });
  };
}

/** A `perMinute` of 0 turns every limit off. */
export async function createRateLimits(server: FastifyInstance, perMinute: number): Promise<RateLimits> {
  await server.register(rateLimit, { global: false, timeWindow: MINUTE, allowList: () => perMinute === 0 });
  const wrongKeys = server.createRateLimit({ max: WRONG_KEYS_PER_MINUTE });
  const anonymous = server.createRateLimit({
    max: ({ routeOptions }) => Math.min(perMinute, routeOptions.config.perMinute ?? Infinity),
    // Behind a proxy that is not trusted everyone has one address, and a busy embed must not starve the webhook.
    keyGenerator: ({ ip, routeOptions }) => `${normalizeIP(ip)} ${routeOptions.url ?? ''}`,
  });
  return {
    countAnonymous: enforce(anonymous, 'requests', true),
    countWrongKey: enforce(wrongKeys, 'wrong keys', true),
    checkWrongKeys: enforce(wrongKeys, 'wrong keys', false),
  };
}
