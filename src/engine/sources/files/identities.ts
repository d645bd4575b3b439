import { groupBy } from '../../../core/collections.js';
import type { Person, TogglProject, TogglTask } from '../../../core/entries.js';
import { sha256 } from '../../../core/secrets.js';
import { compareText, foldText } from '../../../core/text.js';
import { atLine, quoted } from './problems.js';
import type { Row } from './rows.js';

/** Exports have no ids for people, projects and tasks, so these come from what names them. */
export interface Identities {
  people: Person[];
  personOf: (row: Row) => Person;
  projectOf: (row: Row) => TogglProject | null;
  taskOf: (row: Row) => TogglTask | undefined;
}

const idOf = (key: string): number => parseInt(sha256(key).slice(0, 12), 16);

const authorOf = ({ email = '', name = '' }: Row): string => `${email}\0${name}`;

/** A row of each author, in the order in which they last appear. */
export interface Authors {
  /** Give it the days in order. */
  note(rows: readonly Row[]): void;
  rows(): Row[];
}

export function createAuthors(): Authors {
  const latest = new Map<string, { row: Row; at: number }>();
  let at = 0;
  return {
    note(rows) {
      for (const row of rows) {
        const known = latest.get(authorOf(row));
        if (known) known.at = at;
        else latest.set(authorOf(row), { row: structuredClone(row), at });
      }
      at++;
    },
    rows: () =>
      [...latest.values()]
        .sort((a, b) => a.at - b.at || compareText(authorOf(a.row), authorOf(b.row)))
        .map(({ row }) => row),
  };
}

function findPeople(authors: Row[], warnings: string[]): Map<string, Person> {
  const people = new Map<number, Person>();
  const byAuthor = new Map<string, Person>();
  function enrol(row: Row, key: string): void {
    const id = idOf(key);
    const person = people.get(id) ?? { id, email: null, name: null };
    if (row.email) person.email = row.email.toLowerCase();
    if (row.name) person.name = row.name;
    people.set(id, person);
    byAuthor.set(authorOf(row), person);
  }

  const withEmail = authors.filter(({ email }) => email);
  const emailKey = ({ email = '' }: Row): string => `email:${foldText(email)}`;
  for (const row of withEmail) enrol(row, emailKey(row));

  const namesakes = groupBy(withEmail, ({ name = '' }) => foldText(name));
  for (const row of authors.filter(({ email }) => !email)) {
    const name = foldText(row.name ?? '');
    const [only, other] = new Set(name ? namesakes.get(name)?.map(emailKey) : []);
    enrol(row, only && !other ? only : `name:${name}`);
    if (name && !other) continue;
    const who = name ? `several people are called ${quoted(row.name ?? '')}` : 'no person is named';
    const outcome = 'Such rows count as one person apart from the rest. Export with the Email column.';
    warnings.push(atLine(row.file, row.line, `${who}, and there is no email. ${outcome}`));
  }
  return byAuthor;
}

export function findIdentities(authors: Authors, warnings: string[]): Identities {
  const people = findPeople(authors.rows(), warnings);
  const tasks = new Map<string, TogglTask>();
  const projects = new Map<string, TogglProject>();

  return {
    people: [...new Set(people.values())],
    personOf: (row) => people.get(authorOf(row)) as Person,
    taskOf({ task: name }) {
      if (!name) return undefined;
      const known = tasks.get(name);
      if (known) return known;
      const task = structuredClone({ id: idOf(name), name });
      tasks.set(task.name, task);
      return task;
    },
    projectOf({ project = '', client = '' }) {
      if (!project && !client) return null;
      const key = `${project}\0${client}`;
      const known = projects.get(key);
      if (known) return known;
      // A client is reached through a project, which an export without that column does not name.
      const found = structuredClone({ id: idOf(key), name: project || '(no project)', client: client || null });
      projects.set(key, found);
      return found;
    },
  };
}
