import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { sumOf } from '../../core/collections.js';
import { AppError } from '../../core/errors.js';
import { encodedSuccess } from '../operations/envelope.js';
import { contextFor, download, executeToJson, type Download, type Operation } from '../operations/operation.js';
import type { Services } from '../operations/services.js';
import { answerKey, createAnswerCache, type Answer } from './answer-cache.js';

const JSON_TYPE = 'application/json; charset=utf-8';
/** A longer answer is sent in its parts, since joining them would hold up the server. */
const MAX_JOINED_BYTES = 4_000_000;
const BYTES_PER_TURN = 500_000;

type PartedAnswer = Answer & { parts?: Uint8Array[] };

/** The query string, the JSON body and the path, as one input. */
function inputOf({ query, body, params }: FastifyRequest, wildcard: string | undefined): Record<string, unknown> {
  if (body !== undefined && (typeof body !== 'object' || body === null || Array.isArray(body))) {
    throw new AppError('INVALID_PARAMS', 'The body must be a JSON object.');
  }
  const { '*': rest, ...named } = params as Record<string, string>;
  const pairs = [query as object, body ?? {}, named, wildcard ? { [wildcard]: rest } : {}].flatMap((part) =>
    Object.entries(part),
  );
  const input: Record<string, unknown> = Object.fromEntries(pairs);
  const repeated =
    Object.entries(query as object).find(([, value]) => Array.isArray(value)) ??
    pairs.find(([name, value]) => input[name] !== value);
  if (repeated) throw new AppError('INVALID_PARAMS', `${repeated[0]} is given more than once.`);
  return input;
}

/** A socket that keeps up would take a whole long answer before any other request is heard. */
async function* inTurns(parts: Uint8Array[]): AsyncGenerator<Uint8Array> {
  for (const part of parts) {
    for (let at = 0; at < part.length; at += BYTES_PER_TURN) {
      yield part.subarray(at, at + BYTES_PER_TURN);
      await setImmediate();
    }
  }
}

export function sendDownload(reply: FastifyReply, { fileName, contentType, body, metadata }: Download): FastifyReply {
  return reply
    .type(contentType)
    .headers({
      'content-disposition': `attachment; filename="${fileName}"`,
      'x-hourbridge-complete': String(metadata.complete),
      'x-hourbridge-stale': String(metadata.stale),
    })
    .send(
      typeof body === 'string' || body instanceof Uint8Array || body instanceof Readable
        ? body
        : Readable.from(body, { objectMode: false }),
    );
}

export function operationRoutes(server: FastifyInstance, services: Services, operations: readonly Operation[]): void {
  const cache = createAnswerCache<PartedAnswer>(services);

  async function answer(
    operation: Operation,
    wildcard: string | undefined,
    request: FastifyRequest,
    reply: FastifyReply,
    key?: string,
  ): Promise<FastifyReply> {
    const context = contextFor(services, { ...request.caller, origin: `${request.protocol}://${request.host}` });
    const given = inputOf(request, wildcard);
    const { format = 'json', ...rest } = given;
    const input = operation.download ? rest : given;
    if (operation.download && format !== 'json')
      return sendDownload(reply, await download(operation, input, format, context));

    const produce = async (): Promise<PartedAnswer> => {
      const result = await executeToJson(operation, input, context);
      const parts = encodedSuccess(result);
      // An answer with no metadata is never kept.
      if (sumOf(parts, ({ length }) => length) > MAX_JOINED_BYTES)
        return { body: Buffer.alloc(0), metadata: undefined, parts };
      return { body: Buffer.concat(parts), metadata: result.metadata };
    };
    const { body, parts } = await (key ? cache.make(key, produce) : produce());
    return reply.type(JSON_TYPE).send(parts ? Readable.from(inTurns(parts), { objectMode: false }) : body);
  }

  for (const operation of operations) {
    if (!operation.route) continue;
    const { method, path } = operation.route;
    const wildcard = /\{(\w+)\*\}$/.exec(path)?.[1];
    server.route({
      method,
      url: path.replace(/\{\w+\*\}$/, '*').replace(/\{(\w+)\}/g, ':$1'),
      config: { access: operation.access },
      async handler(request, reply) {
        const key = method === 'GET' ? answerKey(request.caller, request.url) : undefined;
        const kept = key && (await cache.find(key));
        if (!kept) return answer(operation, wildcard, request, reply, key);
        void reply.type(JSON_TYPE);
        return kept.body;
      },
    });
  }
}
