import type { FastifyInstance } from 'fastify';
import type { VNode } from 'preact';
import { dayInZone } from '../../../core/days.js';
import { formatDay, formatRange, nameOfPeriod } from '../../../core/format.js';
import { contextFor, execute } from '../../../surfaces/operations/operation.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { Empty, Menu } from '../../../surfaces/web/controls.js';
import { filtersIn } from '../../../surfaces/web/filters.js';
import { sendPage } from '../../../surfaces/web/pages.js';
import type { Selection } from '../../../surfaces/web/view.js';
import type { Widget } from '../embed.js';
import type { EmbedShape } from '../operations/embed-shape.js';
import { listEmbeds } from '../operations/list-embeds.js';
import { revokeEmbed } from '../operations/revoke-embed.js';

export const WIDGET_NAMES: Record<Widget, string> = {
  total: 'Total',
  people: 'People',
  entities: 'Entities',
  timeline: 'Timeline',
  entity: 'Entity',
  budget: 'Budget',
};

/** `Last 30 days · Client: Example Books` */
export function describeQuery(query: Selection): string {
  const { period, start_date: start, end_date: end } = query;
  const range = start && end ? formatRange({ start, end }) : (nameOfPeriod(period) ?? period);
  return [range, ...filtersIn(query).map(({ label, value }) => `${label}: ${value}`)].join(' · ');
}

function EmbedItem({ embed, timeZone }: { embed: EmbedShape; timeZone: string }): VNode {
  const { id, widget, title, query, created_at: createdAt, expires_at: expiresAt, expired } = embed;
  const name = title ?? WIDGET_NAMES[widget];
  const dayOf = (ms: number): string => formatDay(dayInZone(ms, timeZone));
  // One that ends at midnight works until the day before.
  const end =
    expiresAt === null ? 'never expires' : `${expired ? 'worked' : 'works'} until ${dayOf(Date.parse(expiresAt) - 1)}`;
  return (
    <li>
      <div>
        <p>
          <strong>{name}</strong> {title && <span class="badge">{WIDGET_NAMES[widget]}</span>}{' '}
          {expired && <span class="badge warn">Expired</span>}
        </p>
        <p class="hint">
          {widget === 'budget'
            ? `Budget ${String(query.budget)}${query.amounts ? ', in money' : ''}`
            : describeQuery(query)}
        </p>
        <p class="hint">
          Embed {id} · created {dayOf(Date.parse(createdAt))} · {end}
        </p>
      </div>
      <Menu label={['Revoke', <span class="unseen"> {name}</span>]}>
        <form class="fields single" method="post" action={`/embeds/${id}/revoke`}>
          <p>It stops working at once, wherever it has been pasted. This cannot be undone.</p>
          <button class="button danger">Revoke for good</button>
        </form>
      </Menu>
    </li>
  );
}

export function embedListRoutes(server: FastifyInstance, services: Services): void {
  server.get('/embeds', { config: { access: listEmbeds.access } }, async ({ caller, query }, reply) => {
    const { data: embeds } = await execute(listEmbeds, query, contextFor(services, caller));
    const { timeZone } = services.mirror.knownCalendar();
    return sendPage(
      services,
      reply,
      { title: 'Embeds', section: '/embeds' },
      <>
        <div class="heading">
          <h1>Embeds</h1>
          <p class="freshness">Widgets that anyone with the link can see</p>
        </div>
        {embeds.length === 0 ? (
          <Empty title="Nothing is shared">
            <p>Choose a period and filters on any report, then press Share.</p>
            <a class="button" href="/">
              Go to the overview
            </a>
          </Empty>
        ) : (
          <ul class="card items">
            {embeds.toReversed().map((embed) => (
              <EmbedItem embed={embed} timeZone={timeZone} />
            ))}
          </ul>
        )}
      </>,
    );
  });

  server.post('/embeds/:id/revoke', { config: { access: revokeEmbed.access } }, async ({ caller, params }, reply) => {
    await execute(revokeEmbed, params, contextFor(services, caller));
    return reply.redirect('/embeds', 303);
  });
}
