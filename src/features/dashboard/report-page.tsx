import type { FastifyInstance } from 'fastify';
import type { ComponentChildren } from 'preact';
import { actingAt, type Level } from '../../core/callers.js';
import { lengthOf } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Services } from '../../surfaces/operations/services.js';
import type { Page } from '../../surfaces/web/layout.js';
import { sendPage } from '../../surfaces/web/pages.js';
import { href, parseView, selectionIn, type View } from '../../surfaces/web/view.js';
import type { DownloadLink } from './downloads.js';
import { FreshnessNote, HistoryNote, Notices, Unavailable, Waiting } from './notices.js';
import { openReport, type Report } from './report.js';
import { Toolbar } from './toolbar.js';

/** About half an hour. A tab that was left open must not ask for ever. */
const MAX_POLLS = 200;

export interface Content {
  /** Replaces the page's title. */
  title?: string;
  /** Shown under the heading. */
  about?: ComponentChildren;
  body: ComponentChildren;
}

/** A page with a period picker and filters. */
export interface ReportPage {
  url: string;
  title: string;
  section?: Page['section'];
  /** Whether it shows changes against the previous period. */
  compares?: boolean;
  /** Whether it shows money to those who ask for it. Other pages only pass `amounts` on in their links. */
  hasMoney?: boolean;
  /** Offered before those that every page has. */
  downloads?: DownloadLink[];
  /** The default is `read`. */
  access?: Level;
  /** For a page of things to change: a caller who may change less than they see is shown only that. */
  isForChanges?: boolean;
  view?(params: Record<string, string>, query: unknown): View;
  load(report: Report): Promise<Content>;
}

function refreshOf({ path, params, own }: View): Page['refresh'] {
  const poll = (params.poll ?? 0) + 1;
  return poll > MAX_POLLS
    ? undefined
    : { url: href(path, { ...own, ...params, poll }), seconds: Math.min(Math.ceil(poll / 5), 8) };
}

const hasCode = (error: unknown, code: AppError['code']): boolean => error instanceof AppError && error.code === code;

async function contentOf(page: ReportPage, report: Report): Promise<Content | undefined> {
  const { freshness, range } = report;
  if (freshness.missing_days.length === lengthOf(range)) return undefined;
  try {
    return await page.load(report);
  } catch (error) {
    // An entity may be unknown only because its days have yet to arrive.
    if (!freshness.complete && hasCode(error, 'NOT_FOUND')) return undefined;
    throw error;
  }
}

export function addReportPage(server: FastifyInstance, services: Services, page: ReportPage): void {
  const config = { access: page.access ?? 'read' };
  server.get<{ Params: Record<string, string> }>(page.url, { config }, async (request, reply) => {
    const view = page.view?.(request.params, request.query) ?? parseView(page.url, request.query);
    const frame = { title: page.title, section: page.section, search: href('', selectionIn(view.params)) };

    const caller = page.isForChanges ? actingAt(request.caller, 'write') : request.caller;
    const report = await openReport(services, caller, view, page).catch((error: unknown) => {
      if (!hasCode(error, 'INCOMPLETE_RANGE')) throw error;
    });
    if (!report) {
      const waiting = [<h1>{page.title}</h1>, <Waiting view={view} />];
      return sendPage(services, reply, { ...frame, refresh: refreshOf(view) }, waiting);
    }

    const content = await contentOf(page, report);
    // Where all-time figures are shown it stands above them, and elsewhere out of the way.
    const showsHistory = report.hasAllTimeFigures();
    const title = content?.title ?? page.title;
    return sendPage(
      services,
      reply,
      { ...frame, title, refresh: report.isFetching ? refreshOf(view) : undefined },
      <>
        <Toolbar report={report} downloads={page.downloads} hasMoney={page.hasMoney}>
          <h1 title={title}>{title}</h1>
          <FreshnessNote report={report} />
        </Toolbar>
        {content?.about}
        {content && <Notices report={report} />}
        {showsHistory && <HistoryNote report={report} />}
        {content ? (
          content.body
        ) : report.isFetching ? (
          <Waiting view={view} report={report} />
        ) : (
          <Unavailable report={report} />
        )}
        {!showsHistory && <HistoryNote report={report} />}
      </>,
    );
  });
}
