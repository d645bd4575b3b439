import type { Entity } from '../../engine/reports/shapes.js';
import type { SummaryRow } from '../../engine/reports/summary.js';

export interface Branch {
  entity: Entity;
  /** The time on the entity itself. Undefined if it has no entry. */
  own: SummaryRow | undefined;
  /** With everything under it. */
  seconds: number;
  /** What those seconds are the sum of. */
  rows: SummaryRow[];
  parent?: Branch | undefined;
  children: Branch[];
}

/**
 * Every entity with time in `rows` and those above it, in the order of `entities`. The seconds all come from the one
 * report that also gives the page's total, so the top branches add up to its matched time under any filter.
 */
export function rollUp(entities: readonly Entity[], rows: readonly SummaryRow[]): Branch[] {
  const branches = new Map<string, Branch>();
  for (const entity of [...entities, ...rows.flatMap((row) => row.entity ?? [])]) {
    if (!branches.has(entity.key))
      branches.set(entity.key, { entity, own: undefined, seconds: 0, rows: [], children: [] });
  }
  const worked = new Set<Branch>();
  for (const row of rows) {
    const { entity, duration_seconds: seconds } = row;
    const first = entity && branches.get(entity.key);
    if (!first) continue;
    Object.assign(first, { entity, own: row });
    // The store has no cycle, but the hierarchy may have changed between the two answers.
    const path = new Set<Branch>();
    for (let branch: Branch | undefined = first; branch; branch = branch.parent) {
      path.add(branch);
      worked.add(branch);
      branch.seconds += seconds;
      branch.rows.push(row);
      const parent = branches.get(branch.entity.parent?.key ?? '');
      branch.parent = parent && !path.has(parent) ? parent : undefined;
    }
  }
  return [...branches.values()].filter((branch) => worked.has(branch));
}

function pathTo(branch: Branch | undefined): Branch[] {
  const path = [];
  for (let step = branch; step; step = step.parent) path.push(step);
  return path;
}

/** Gives each branch its children, and returns those that fit and lie under no other that does. */
export function treeOf(branches: readonly Branch[], fits: (branch: Branch) => boolean): Branch[] {
  for (const branch of branches) branch.parent?.children.push(branch);
  return branches.filter((branch) => fits(branch) && !pathTo(branch.parent).some(fits));
}

/** Each entity with its own time alone. */
export function listOf(branches: readonly Branch[]): Branch[] {
  return branches.flatMap(({ entity, own }) =>
    own === undefined ? [] : { entity, own, seconds: own.duration_seconds, rows: [own], children: [] },
  );
}

/** A row of the table. The lines directly under an open branch add up to it. */
export type Line = { depth: number; rows: SummaryRow[] } & (
  { kind: 'entity'; branch: Branch; isOpen: boolean } | { kind: 'own' } | { kind: 'rest'; count: number }
);

/** `open` is `all`, or the one branch that is open with those above it. */
export function linesOf(tops: readonly Branch[], open: Branch | 'all' | undefined, limit: number): Line[] {
  const opened = new Set(open === 'all' ? [] : pathTo(open));
  const lines: Line[] = [];
  function add(siblings: readonly Branch[], depth: number): void {
    const rest: Branch[] = [];
    for (const [index, branch] of siblings.entries()) {
      // With everything open, a limit for each list would be no limit to the page.
      if ((open === 'all' ? lines.length : index) >= limit && !opened.has(branch)) {
        rest.push(branch);
        continue;
      }
      const isOpen = branch.children.length > 0 && (open === 'all' || opened.has(branch));
      lines.push({ kind: 'entity', depth, rows: branch.rows, branch, isOpen });
      if (!isOpen) continue;
      if (branch.own?.duration_seconds) lines.push({ kind: 'own', depth: depth + 1, rows: [branch.own] });
      add(branch.children, depth + 1);
    }
    const rows = rest.flatMap((branch) => branch.rows);
    if (rest.length > 0) lines.push({ kind: 'rest', depth, rows, count: rest.length });
  }
  add(tops, 0);
  return lines;
}
