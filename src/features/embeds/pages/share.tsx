import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import type { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { nameOfPeriod } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { markFailure } from '../../../surfaces/http/errors.js';
import { contextFor, execute, mayUse } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { Copyable } from '../../../surfaces/web/controls.js';
import { Problem } from '../../../surfaces/web/form-parts.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import { filledIn, href, parseView, type Selection } from '../../../surfaces/web/view.js';
import type { Widget } from '../embed.js';
import { createEmbed } from '../operations/create-embed.js';
import { MAX_NAME_LENGTH } from '../public-text.js';
import { describeQuery, WIDGET_NAMES } from './embed-list.js';

export const PAGE = { title: 'Share', section: '/embeds' } as const;
const LIFETIMES = [7, 30, 90, 365];

/** A budget is no view of a report, and is shared from its own card. */
type ViewWidget = Exclude<Widget, 'budget'>;

const PURPOSES: Record<ViewWidget, string> = {
  total: 'The hours as one figure.',
  people: 'Names, and the hours of each.',
  entities: 'The largest pieces of work.',
  timeline: 'A chart of the hours over time.',
  entity: 'Progress against the estimate.',
};

interface FormProps {
  selection: Selection;
  given?: Record<string, unknown>;
  problem?: string;
}

export function EmbedFields({ given: { title, expires_in_days: days } }: { given: Record<string, unknown> }): VNode {
  return (
    <div class="fields">
      <label class="field">
        Title
        <input
          name="title"
          value={typeof title === 'string' ? title : ''}
          maxlength={MAX_NAME_LENGTH}
          placeholder="Optional"
        />
      </label>
      <label class="field">
        Expires
        <select name="expires_in_days">
          <option value="">Never</option>
          {LIFETIMES.map((count) => (
            <option value={count} selected={String(count) === days}>
              In {plural(count, 'day')}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

function ShareForm({ selection, given = {}, problem }: FormProps): VNode {
  const hasEntity = selection.entity !== undefined;
  const { widget: chosen = hasEntity ? 'entity' : 'total' } = given;
  const widgets = (Object.keys(PURPOSES) as ViewWidget[]).filter((widget) => hasEntity || widget !== 'entity');
  return (
    <form class="card stack sheet" method="post" action={href('/share', selection)}>
      <div>
        <h1>Share this view</h1>
        <p class="hint">Anyone who has the link sees this one widget, with no key, until you revoke it.</p>
      </div>
      <Problem>{problem}</Problem>
      <p class="notice">
        <strong>{describeQuery(selection)}</strong>
        {nameOfPeriod(selection.period) ? 'The period moves with the calendar.' : 'The dates stay as they are.'}
      </p>
      <fieldset class="choices">
        <legend>Widget</legend>
        {widgets.map((widget) => (
          <label>
            <input type="radio" name="widget" value={widget} checked={widget === chosen} />
            <span>
              <strong>{WIDGET_NAMES[widget]}</strong> <span class="hint">{PURPOSES[widget]}</span>
            </span>
          </label>
        ))}
      </fieldset>
      <EmbedFields given={given} />
      <button class="button primary">Create the link</button>
    </form>
  );
}

export function Shared({
  embed,
  warnings = [],
}: {
  embed: z.output<typeof createEmbed.output>;
  warnings?: string[];
}): VNode {
  // The public address may be another origin, which this page's policy would not load.
  const preview = embed.image_url.slice(embed.image_url.lastIndexOf('/embed/'));
  return (
    <section class="card stack sheet">
      <div>
        <h1>Your link is ready</h1>
        <p class="hint">Copy what you need now. The address is not stored, so it cannot be shown again.</p>
      </div>
      {warnings.map((warning) => (
        <p class="notice warn">{warning}</p>
      ))}
      <img class="preview" src={preview} alt="A preview of the widget" />
      <Copyable id="url" label="Link" value={embed.url} />
      <Copyable id="iframe" label="Frame, for a web page" value={embed.iframe} />
      <Copyable id="image" label="Image" value={embed.image_url} />
      <Copyable id="data" label="Data as JSON" value={embed.data_url} />
      <Copyable id="badge" label="Badge, for a README" value={embed.badge_markdown} />
      <p>
        <a href="/embeds">See or revoke what is shared</a>
      </p>
    </section>
  );
}

export function shareRoutes(server: FastifyInstance, services: Services): void {
  const config = { access: createEmbed.access };

  /** The period is spelt out, because the entity widget has another default than the page that was on show. */
  function selectionOf(query: unknown): Selection {
    // Showing money on a page is no consent to publishing it.
    const { amounts, ...selection } = parseView('/share', query).selection;
    if (selection.period ?? selection.start_date) return selection;
    const range = services.mirror.source.defaultRange;
    return { ...(range ? { start_date: range.start, end_date: range.end } : { period: 'this-week' }), ...selection };
  }

  server.get('/share', { config }, ({ query, caller }, reply) => {
    if (!mayUse(createEmbed, caller))
      throw new AppError('FORBIDDEN', "A key limited to one person's time cannot share.");
    return sendPage(services, reply, PAGE, <ShareForm selection={selectionOf(query)} />);
  });

  server.post('/share', { config }, async ({ query, body, caller, protocol, host }, reply) => {
    const [selection, given] = [selectionOf(query), filledIn(body)];
    const context = contextFor(services, { ...caller, origin: `${protocol}://${host}` });
    try {
      const { data, metadata } = await execute(createEmbed, { ...given, ...selection }, context);
      return await sendPage(services, reply, PAGE, <Shared embed={data} warnings={metadata?.warnings} />);
    } catch (error) {
      if (!(error instanceof AppError) || error.code === 'FORBIDDEN') throw error;
      const form = <ShareForm selection={selection} given={given} problem={error.message} />;
      return sendPage(services, markFailure(reply, error), PAGE, form);
    }
  });
}
