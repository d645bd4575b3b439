import type { ComponentChildren, VNode } from 'preact';
import { formatDay } from '../../../core/format.js';
import { Icon } from '../../../surfaces/web/controls.js';
import type { Figures, Statement } from '../shapes.js';
import { figureColumns, originOf, periodOf, tellsBillable, type FigureColumn } from '../wording.js';

function Headings({ columns, children }: { columns: FigureColumn[]; children: ComponentChildren }): VNode {
  return (
    <thead>
      <tr>
        {children}
        {columns.map(([heading]) => (
          <th scope="col" class="number">
            {heading}
          </th>
        ))}
      </tr>
    </thead>
  );
}

const cellsOf = (row: Omit<Figures, 'entries'>, columns: FigureColumn[]): VNode[] =>
  columns.map(([, cell]) => <td class="number">{cell(row)}</td>);

function Entries({ statement }: { statement: Statement }): VNode {
  const columns = figureColumns(statement, statement.rounding?.per === 'entry');
  const marksFree = tellsBillable(statement);
  return (
    <section class="statement-entries">
      <h2>Entries</h2>
      <table>
        <Headings columns={columns}>
          <th scope="col">Entry</th>
        </Headings>
        <tbody>
          {statement.entries?.map((entry) => (
            <tr>
              <th scope="row">
                {entry.description.trim() || entry.work}
                <p class="hint">
                  {[formatDay(entry.day), entry.person, marksFree && !entry.billable && 'not billable']
                    .filter(Boolean)
                    .join(' · ')}
                </p>
              </th>
              {cellsOf(entry, columns)}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** The statement itself, which is all that is printed. */
export function Sheet({ statement }: { statement: Statement }): VNode {
  const { client, lines, totals, entries, notes, doubt, rounding } = statement;
  const columns = figureColumns(statement, rounding !== null);
  return (
    <article class="card statement">
      <header>
        <div>
          <p class="statement-kind">Statement</p>
          <h1>{client}</h1>
        </div>
        <div>
          <p>
            <strong>{periodOf(statement)}</strong>
          </p>
          <p class="hint">{originOf(statement)}</p>
        </div>
      </header>
      {doubt && (
        <p class="notice warn" role="status">
          {doubt}
        </p>
      )}
      <table>
        <Headings columns={columns}>
          <th scope="col">Work</th>
        </Headings>
        <tbody>
          {lines.map((line) => (
            <tr>
              <th scope="row">{line.title}</th>
              {cellsOf(line, columns)}
            </tr>
          ))}
          {/* Not in a footer, which a printer would repeat on every page. */}
          <tr class="statement-total">
            <th scope="row">Total</th>
            {cellsOf(totals, columns)}
          </tr>
        </tbody>
      </table>
      {notes.length > 0 && (
        <div class="statement-notes">
          {notes.map((note) => (
            <p>{note}</p>
          ))}
        </div>
      )}
      {entries?.[0] && <Entries statement={statement} />}
    </article>
  );
}

export function SheetTools({ workbook, children }: { workbook: string; children?: ComponentChildren }): VNode {
  return (
    <div class="tools">
      <button class="button" type="button" data-print hidden>
        Print
      </button>
      <a class="button" href={workbook}>
        <Icon name="download" /> XLSX
      </a>
      {children}
    </div>
  );
}
