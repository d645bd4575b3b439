import type { VNode } from 'preact';
import { formatDay } from '../../core/format.js';
import { plural } from '../../core/text.js';
import type { EntryList, ListedEntry } from '../../engine/reports/entry-list.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { Card } from '../../surfaces/web/controls.js';
import { entityHref, href, personHref } from '../../surfaces/web/view.js';
import { listTimeEntries } from '../reports/index.js';
import { Hours } from '../../surfaces/web/ranking.js';
import { columnsFor, MoneyCells, MoneyHeadings, MoneyUnder } from './money/columns.js';
import { NO_DESCRIPTION } from './rankings.js';
import type { Report } from './report.js';

const LATEST_ENTRIES = 10;

/** As its author's clock showed it. */
export function timeOf({ start, stop }: ListedEntry): string {
  return [start, stop].flatMap((time) => time?.slice(11, 16) ?? []).join('–');
}

export function EntryTable({ report, list: { entries, totals } }: { report: Report; list: EntryList }): VNode {
  const columns = columnsFor(totals);
  const { view, range, calendar } = report;
  const isThisYear = [range.start, range.end].every((day) => day.startsWith(calendar.today.slice(0, 4)));
  return (
    <table class="entries">
      <thead>
        <tr>
          <th scope="col" class="when wide-only">
            When
          </th>
          <th scope="col" class="who wide-only">
            Person
          </th>
          <th scope="col">Description</th>
          <th scope="col" class="number hours">
            Hours
          </th>
          <MoneyHeadings columns={columns} isComplete />
        </tr>
      </thead>
      <tbody>
        {entries.map((entry) => {
          const { user, entity } = entry;
          const day = formatDay(entry.day, isThisYear ? 'weekday' : 'full');
          const description = entry.description.trim() || NO_DESCRIPTION;
          return (
            <tr>
              <td class="when wide-only">
                {day} <span class="note">{timeOf(entry)}</span>
              </td>
              <td class="who wide-only">
                <a class="clip" href={personHref(view, user.id)} title={nameOfUser(user)}>
                  {nameOfUser(user)}
                </a>
              </td>
              <td>
                <div class="clamp" title={description}>
                  {entity ? <a href={entityHref(view, entity.key)}>{description}</a> : description}
                  {entry.overhead && <span class="note"> · overhead: {entry.overhead}</span>}
                  {entity && entry.matched_by === 'hand' && (
                    <span class="note"> · assigned to {entity.title ?? entity.key}</span>
                  )}
                </div>
                <div class="narrow-only under">
                  <span class="clip">{`${day} ${timeOf(entry)} · ${nameOfUser(user)}`}</span>
                </div>
                <MoneyUnder columns={columns} row={entry} />
              </td>
              <Hours seconds={entry.duration_seconds} />
              <MoneyCells columns={columns} row={entry} />
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export async function loadLatestEntries(report: Report): Promise<EntryList> {
  return (await report.ask(listTimeEntries, { order: 'newest', limit: LATEST_ENTRIES, amounts: report.money && true }))
    .data;
}

export function LatestEntries({ report, list }: { report: Report; list: EntryList }): VNode {
  const all = (
    <a href={href('/entries', report.view.selection)}>All {plural(list.totals.entries, 'entry', 'entries')}</a>
  );
  return (
    <Card title="Latest entries" aside={list.next_cursor && all}>
      <EntryTable report={report} list={list} />
    </Card>
  );
}
