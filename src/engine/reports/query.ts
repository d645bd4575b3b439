import type { Database } from '../../store/database.js';
import { requireStamps, type Stamps } from '../../store/stamps.js';
import type { Selection } from './sql/selection.js';

/** A read that can be long. It takes and gives plain data, so that it can run on a worker thread. */
export interface Query<Input extends { selection: Selection }, Output> {
  /** How a worker finds it: in the `QUERIES` of this module, under this name. */
  module: string;
  name: string;
  run(db: Database, input: Input): Output;
}

type Reads = Record<string, (db: Database, input: never) => unknown>;

type Queries<Given extends Reads> = {
  [Name in keyof Given]: Query<Parameters<Given[Name]>[1], ReturnType<Given[Name]>>;
};

/** Pass `import.meta.url`, and export the result as `QUERIES`. */
export function defineQueries<Given extends Reads>(module: string, reads: Given): Queries<Given> {
  return Object.fromEntries(
    Object.entries(reads).map(([name, run]) => [name, { module, name, run }]),
  ) as Queries<Given>;
}

/** A query that goes on after its reading, to render a file, does so outside the transaction. */
export async function runQuery<Input extends { selection: Selection }, Output>(
  db: Database,
  query: Query<Input, Output>,
  input: Input,
  links: Stamps,
): Promise<Awaited<Output>> {
  const { result } = db.read(() => {
    requireStamps(db, { ...links, ...input.selection.stamps });
    return { result: query.run(db, input) };
  });
  return await result;
}
