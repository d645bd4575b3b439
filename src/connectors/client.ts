import pThrottle from 'p-throttle';
import type { z } from 'zod';
import { SECOND } from '../core/clock.js';
import { AppError, systemCode } from '../core/errors.js';
import type { RateLimitStore } from '../core/rate-limit-state.js';
import type { Runtime } from '../core/runtime.js';
import { fingerprint, redact } from '../core/secrets.js';
import { oneLine, truncate } from '../core/text.js';
import { createLimits, type Limits, type Quota } from './limits.js';
import type { ProxySettings } from './network/choose-proxy.js';
import { NotSent } from './network/not-sent.js';
import { sendOnce } from './network/send.js';

const RETRIES = 3;
const FIRST_RETRY_MS = 1 * SECOND;
const TIMEOUT_MS = 60 * SECOND;
/** A longer `Retry-After` is reported, not sat out. */
const LONGEST_WAIT_MS = 15 * 60 * SECOND;
export const MAIN_BUCKET = 'quota';

export interface Reply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

/** What differs between the services. */
export interface Service {
  name: string;
  origin: string;
  proxies: ProxySettings;
  token: string;
  authorization: string;
  requestsPerSecond: number;
  /** How many requests may leave at once within that average. Default 1. */
  burst?: number;
  /** The first wait after a 429 that names none; it doubles twice. */
  backoffSeconds: number;
  /** What a 4xx means and what to do about it. `said` is the start of the body, safe to show. */
  refusal(reply: Reply, said: string): AppError;
  /** What the service says of a failure on its own side, where its 5xx has a body worth showing. */
  explain?(reply: Reply): string | undefined;
  /** Whether a 4xx may be a passing fault of something on the way, and so deserves one more try. */
  isDoubtful?(reply: Reply): boolean;
  quota?(reply: Reply): Quota | undefined;
  /** Seconds to wait, for a service that states them elsewhere than in `Retry-After`. */
  retryAfter?(reply: Reply): number | undefined;
}

export interface Call {
  /** Background work leaves part of the quota for people. */
  background?: boolean | undefined;
  /** With `background`: how many more requests to leave. */
  spare?: number | undefined;
  /** A rate limit that asks for a longer wait fails at once with `RATE_LIMITED`. */
  patienceMs?: number | undefined;
}

export interface Request<T> extends Call {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string>;
  json?: unknown;
  form?: Record<string, string>;
  /** Checks the JSON body; an empty one is `undefined`. A reply that does not fit counts as malformed. */
  schema: z.ZodType<T>;
  /** False for a request that would do harm if it arrived twice. A lost reply then throws `UnknownOutcome`. */
  repeatable?: boolean;
  /** False for a caller that has a better cure for HTTP 500 than the same request again. It gets `ServerError`. */
  retry500?: boolean;
  /** Statuses outside 2xx that are an answer, such as 404. They come back with an undefined body for the schema. */
  accept?: number[];
  bucket?: string;
}

export interface Answer<T> extends Omit<Reply, 'text'> {
  body: T;
}

export interface Client {
  request<T>(request: Request<T>): Promise<Answer<T>>;
  limits: Limits;
}

export interface ClientContext extends Runtime {
  rateLimits: RateLimitStore;
}

/** The request may or may not have taken effect. */
export class UnknownOutcome extends AppError {}

/** An HTTP 500 that was not retried. The message is the status, with whatever the service said. */
export class ServerError extends AppError {}

/** When the reply was made, by the service's clock. */
export function dateOf({ headers }: Pick<Reply, 'headers'>): number | undefined {
  return Date.parse(String(headers.date)) || undefined;
}

function retryAfterHeader({ headers }: Reply, now: number): number | undefined {
  const value = String(headers['retry-after'] ?? '');
  const seconds = /^\d+(\.\d+)?$/.test(value) ? Number(value) : (Date.parse(value) - now) / SECOND;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

function parseJson(text: string): unknown {
  try {
    return text.trim() === '' ? undefined : JSON.parse(text);
  } catch {
    return Symbol('not JSON');
  }
}

/** One throttle-and-retry policy for Toggl, Fibery and Todoist. */
export function createClient(service: Service, context: ClientContext): Client {
  const { clock, log, closing, rateLimits } = context;
  const intervalMs = SECOND / service.requestsPerSecond;
  const limitName = `${service.name.toLowerCase()}:${fingerprint(service.token)}`;
  const { burst = 1 } = service;
  const limits = createLimits({ service: service.name, limitName, rateLimits, clock, intervalMs, burst });
  // This lines up the process's own requests in order; the stored state then spaces them against other processes.
  const takeTurn =
    intervalMs < 1
      ? () => Promise.resolve()
      : pThrottle({ limit: burst, interval: burst * intervalMs, strict: true, signal: closing })(() =>
          Promise.resolve(),
        );

  async function waitForSlot({
    patienceMs = LONGEST_WAIT_MS,
    bucket = MAIN_BUCKET,
    background,
    spare,
  }: Request<unknown>): Promise<void> {
    for (let queued = false; ; queued = true) {
      closing.throwIfAborted();
      const obstacle = limits.obstacle(patienceMs, bucket, background ?? false, spare);
      if (obstacle) throw obstacle;
      if (!queued) {
        await takeTurn();
        continue;
      }
      const waitMs = limits.takeSlot();
      if (waitMs === 0) return;
      await clock.sleep(waitMs, closing);
    }
  }

  /** A string says why there is no reply. got's own errors hold the request's headers, so none may escape. */
  async function send(request: Request<unknown>): Promise<Reply | string> {
    const { method = 'GET', path, query, headers, json, form, repeatable = true } = request;
    try {
      closing.throwIfAborted();
      const response = await sendOnce(
        service.origin + path,
        {
          method,
          searchParams: query,
          json,
          form,
          headers: { authorization: service.authorization, ...headers },
          timeout: { request: TIMEOUT_MS },
          signal: closing,
        },
        service.proxies,
      );
      return { status: response.statusCode, headers: response.headers, text: response.body };
    } catch (error) {
      closing.throwIfAborted();
      if (!(error instanceof AppError)) return `no whole reply (${systemCode(error) ?? 'connection failed'})`;
      if (repeatable && error instanceof NotSent && error.isPassing) return `no reply (${error.message.slice(0, -1)})`;
      context.events.emit('outsideRequest', service.name, 'failed');
      throw error;
    }
  }

  function safeToShow(text: string): string {
    const secrets = [service.token, service.authorization.split(' ').at(-1) ?? ''];
    return truncate(oneLine(redact(text, secrets)).trim(), 200);
  }

  /** An answer, or a fault that another try may cure. */
  function judge<T>(request: Request<T>, reply: Reply): Answer<T> | string {
    const { status, headers, text } = reply;
    if (status >= 500 || status === 408) {
      const said = service.explain?.(reply);
      const fault = `HTTP ${status}${said ? ` (${safeToShow(said)})` : ''}`;
      if (status === 500 && request.retry500 === false) throw new ServerError('API_ERROR', fault);
      return fault;
    }
    const accepted = request.accept?.includes(status) === true && !service.isDoubtful?.(reply);
    if (status >= 300 && !accepted) throw service.refusal(reply, safeToShow(text));
    const parsed = request.schema.safeParse(accepted ? undefined : parseJson(text));
    if (parsed.success) return { status, headers, body: parsed.data };
    const place = parsed.error.issues[0]?.path.join('.');
    return `a malformed reply${place ? ` (at ${place})` : ''}`;
  }

  async function request<T>(request: Request<T>): Promise<Answer<T>> {
    const { path, bucket = MAIN_BUCKET, repeatable = true } = request;
    for (let faults = 0, throttles = 0, doubts = 0; ;) {
      await waitForSlot(request);
      const reply = await send(request);
      const outcome = typeof reply === 'string' ? 'failed' : String(reply.status);
      log.debug({ service: service.name, path, outcome }, 'outside request');
      context.events.emit('outsideRequest', service.name, outcome);

      if (typeof reply !== 'string') {
        const date = dateOf(reply);
        if (date !== undefined) limits.noteClock(date);
        const quota = service.quota?.(reply);
        if (quota) limits.noteQuota(bucket, quota);
        const spent = reply.status === 402 && limits.obstacle(Infinity, bucket, false);
        if (spent) throw spent;
        if (reply.status === 429) {
          const asked = retryAfterHeader(reply, clock.now()) ?? service.retryAfter?.(reply);
          const seconds = asked ?? service.backoffSeconds * 2 ** (throttles % RETRIES);
          limits.backOff(seconds * SECOND);
          log.warn({ service: service.name, seconds }, 'rate limited; backing off');
          if (throttles++ < RETRIES) continue;
          const message = `${service.name} is still limiting requests after ${RETRIES} waits. Try again later.`;
          throw new AppError('RATE_LIMITED', message, { retryAfterSeconds: seconds });
        }
        if (repeatable && service.isDoubtful?.(reply) && doubts++ === 0) {
          await clock.sleep(FIRST_RETRY_MS, closing);
          continue;
        }
      }

      const result = typeof reply === 'string' ? reply : judge(request, reply);
      if (typeof result !== 'string') return result;
      if (!repeatable) {
        throw new UnknownOutcome(
          'API_ERROR',
          `${service.name} gave ${result}; the change may or may not have been made.`,
        );
      }
      if (faults === RETRIES) {
        const message = `${service.name} cannot be read: ${RETRIES + 1} tries ended in ${result}. Try again later.`;
        throw new AppError('API_ERROR', message, { retryAfterSeconds: 30 });
      }
      log.warn({ service: service.name, path, fault: result }, 'request failed; retrying');
      await clock.sleep(FIRST_RETRY_MS * 2 ** faults++ * (1 + clock.random() / 4), closing);
    }
  }

  return { request, limits };
}
