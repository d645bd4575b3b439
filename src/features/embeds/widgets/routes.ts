import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AppError } from '../../../core/errors.js';
import { baseUrl } from '../../../surfaces/operations/publishing.js';
import { heightOf, pageUrl } from '../addresses.js';
import { embedFor, hasExpired } from '../embed.js';
import { createAnswerCache } from '../../../surfaces/http/answer-cache.js';
import { explain, sendFailure } from '../../../surfaces/http/errors.js';
import { viewEmbed } from '../operations/view-embed.js';
import { failure } from '../../../surfaces/operations/envelope.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { errorFor, toAnswer, type EmbedAnswer, type WidgetFormat } from './answers.js';
import { discoveryUrl, oembedInput, toOembed, tokenIn } from './oembed.js';
import type { Theme } from './theme.js';

type CachedAnswer = EmbedAnswer & { expiresAt: number | null };

interface EmbedRoute {
  Params: { token: string };
  Querystring: { theme?: unknown };
}

/** Everything that an answer depends on. No other part of a request is read, so none can widen it. */
interface WidgetRequest {
  token: string;
  format: WidgetFormat;
  theme: Theme;
  origin: string;
}

const PUBLIC = { config: { access: 'public' } } as const;

const themeOf = (given: unknown): Theme => (given === 'light' || given === 'dark' ? given : 'auto');
const originOf = ({ protocol, host }: FastifyRequest): string => `${protocol}://${host}`;
const themedUrl = (base: string, token: string, theme: Theme): string =>
  pageUrl(base, token) + (theme === 'auto' ? '' : `?theme=${theme}`);

function send(request: FastifyRequest, reply: FastifyReply, { status, headers, body }: EmbedAnswer): FastifyReply {
  const known = request.headers['if-none-match'];
  // A search finds the tag within a list, and in the weak form that a compressing proxy makes of it.
  const isUnchanged =
    known !== undefined && headers.etag !== undefined && (known === '*' || known.includes(headers.etag));
  reply.headers(headers);
  return isUnchanged ? reply.code(304).send() : reply.code(status).send(body);
}

export function widgetRoutes(server: FastifyInstance, { services }: { services: Services }): Promise<void> {
  const { db, clock, settings } = services;
  const frameAncestors = settings.HOURBRIDGE_EMBED_FRAME_ANCESTORS;
  const cache = createAnswerCache<CachedAnswer>(services);

  async function buildAnswer({ token, format, theme, origin }: WidgetRequest): Promise<CachedAnswer> {
    const embed = embedFor(db, token, clock.now());
    const view = embed && (await viewEmbed(embed, services));
    // It may have been revoked while Toggl was awaited.
    if (!view || !embedFor(db, token, clock.now())) {
      const height = heightOf({ widget: 'total', limit: null });
      const answer = toAnswer({ state: 'gone', title: 'hourbridge' }, format, { theme, height, frameAncestors });
      return { ...answer, expiresAt: null };
    }
    const base = baseUrl(settings, origin);
    const oembedUrl = discoveryUrl(base, themedUrl(base, token, theme));
    const answer = toAnswer(view, format, { theme, height: heightOf(embed), frameAncestors, oembedUrl });
    return { ...answer, expiresAt: embed.expiresAt };
  }

  async function show(
    request: FastifyRequest<EmbedRoute>,
    reply: FastifyReply,
    token: string,
    format: WidgetFormat,
  ): Promise<FastifyReply> {
    const [theme, origin] = [themeOf(request.query.theme), originOf(request)];
    const key = `${format} ${theme} ${token.length} ${token} ${origin}`;
    // Revoking is a write, by whichever process, and so empties the cache. Expiring is not.
    const cached = await cache.find(key);
    if (cached && !hasExpired(cached, clock.now())) return send(request, reply, cached);
    return send(request, reply, await cache.make(key, () => buildAnswer({ token, format, theme, origin })));
  }

  // The text of a storage fault is for the operator, who has it in the log.
  server.setErrorHandler((error, request, reply) => {
    const known = explain(error, request);
    sendFailure(known.code === 'INTERNAL_ERROR' ? errorFor('unavailable') : known, request, reply);
  });

  server.get<EmbedRoute>('/embed/:token', PUBLIC, (request, reply) => {
    const name = request.params.token;
    if (name.endsWith('.svg')) return show(request, reply, name.slice(0, -'.svg'.length), 'image');
    if (name.endsWith('.json')) return show(request, reply, name.slice(0, -'.json'.length), 'data');
    return show(request, reply, name, 'page');
  });

  server.get<EmbedRoute>('/embed/:token/badge.svg', PUBLIC, (request, reply) =>
    show(request, reply, request.params.token, 'badge'),
  );

  server.get('/oembed', PUBLIC, (request, reply) => {
    const { url, format, ...limits } = parseInput(oembedInput, request.query);
    reply.headers({ 'access-control-allow-origin': '*', 'x-robots-tag': 'noindex' });
    if (format !== 'json') return reply.code(501).send(failure(new AppError('INVALID_PARAMS', 'format must be json.')));

    const given = URL.parse(url);
    const token = tokenIn(given) ?? '';
    const embed = embedFor(db, token, clock.now());
    if (!embed) throw errorFor('gone');
    const theme = themeOf(given?.searchParams.get('theme'));
    return toOembed(embed, themedUrl(baseUrl(settings, originOf(request)), token, theme), limits);
  });

  return Promise.resolve();
}
