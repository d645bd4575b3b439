import { createHash } from 'node:crypto';
import type { OutgoingHttpHeaders } from 'node:http';
import { AppError, HTTP_STATUS } from '../../../core/errors.js';
import type { BlankView, View } from '../view.js';
import type { Answer } from '../../../surfaces/http/answer-cache.js';
import { failure, success } from '../../../surfaces/operations/envelope.js';
import { renderBadge } from './badge.js';
import { renderImage } from './image.js';
import { renderPage, type PageOptions } from './page.js';
import { PLACEHOLDERS } from './wording.js';

export type WidgetFormat = 'page' | 'image' | 'data' | 'badge';

export interface EmbedAnswer extends Answer {
  status: number;
  headers: OutgoingHttpHeaders;
}

export interface AnswerOptions extends PageOptions {
  /** Undefined lets any page frame it. */
  frameAncestors: string[] | undefined;
}

const TYPES = { page: 'text/html', image: 'image/svg+xml', badge: 'image/svg+xml', data: 'application/json' };
const RETRY_SECONDS = { loading: 5, unavailable: 60 };

const sha256Base64 = (content: string | Buffer): string => createHash('sha256').update(content).digest('base64');

export function errorFor(state: BlankView['state']): AppError {
  const { heading, detail } = PLACEHOLDERS[state];
  const message = `${heading.replace('…', '')}. ${detail}`;
  if (state === 'gone') return new AppError('NOT_FOUND', message);
  return new AppError('INCOMPLETE_RANGE', message, { retryAfterSeconds: RETRY_SECONDS[state] });
}

function toJson(view: View): string {
  if (view.state !== 'ready') return JSON.stringify(failure(errorFor(view.state)));
  const { title, period, filtered, totals, figure, trust } = view;
  return JSON.stringify(success({ data: { title, period, filtered, totals, ...figure }, metadata: trust }));
}

function draw(view: View, format: WidgetFormat, options: PageOptions): { text: string; css?: string } {
  if (format === 'page') return renderPage(view, options);
  if (format === 'image') return renderImage(view, options.theme);
  return format === 'badge' ? renderBadge(view) : { text: toJson(view) };
}

function securityPolicy(format: WidgetFormat, css: string | undefined, frameAncestors: string[] | undefined): string {
  const directives = [
    "default-src 'none'",
    css !== undefined && `style-src 'sha256-${sha256Base64(css)}'`,
    format === 'page' && 'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    // Left out for "any", since `*` would still shut out desktop apps, whose pages have schemes of their own.
    frameAncestors && `frame-ancestors ${frameAncestors.join(' ')}`,
  ];
  return directives.filter(Boolean).join('; ');
}

/** When it is worth asking again, for a view that lacks days. */
function retrySeconds(view: View): number | undefined {
  if (view.state !== 'ready') return view.state === 'gone' ? undefined : RETRY_SECONDS[view.state];
  return view.trust.missing_days.length > 0 ? RETRY_SECONDS[view.loading ? 'loading' : 'unavailable'] : undefined;
}

export function toAnswer(view: View, format: WidgetFormat, options: AnswerOptions): EmbedAnswer {
  const { text, css } = draw(view, format, options);
  const body = Buffer.from(text);
  const retry = retrySeconds(view);
  // Image proxies and framing tools replace anything but a 200 with an error of their own.
  const isFailure = view.state === 'gone' || (view.state !== 'ready' && format === 'data');
  const headers: OutgoingHttpHeaders = {
    'content-type': `${TYPES[format]}; charset=utf-8`,
    'content-security-policy': securityPolicy(format, css, options.frameAncestors),
    'cross-origin-resource-policy': 'cross-origin',
    'x-robots-tag': 'noindex, nofollow',
    // Every use is checked with us, which is what makes revoking immediate.
    ...(view.state === 'ready' && {
      'cache-control': 'private, no-cache',
      etag: `"${sha256Base64(body).slice(0, 27)}"`,
    }),
    ...(format === 'data' && { 'access-control-allow-origin': '*' }),
    ...(retry && format === 'page' && { refresh: String(retry) }),
    ...(retry && isFailure && { 'retry-after': String(retry) }),
  };
  return {
    status: isFailure ? HTTP_STATUS[errorFor(view.state).code] : 200,
    headers,
    body,
    // A doubt that is not about missing or expired days lasts, so it is no reason to make the answer anew each time.
    metadata:
      view.state === 'ready'
        ? { ...view.trust, complete: view.trust.missing_days.length === 0, warnings: [] }
        : undefined,
  };
}
