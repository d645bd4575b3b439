import { groupBy } from '../../core/collections.js';
import type { Day } from '../../core/days.js';
import { compareText } from '../../core/text.js';
import { sumTotals, type Total } from '../../engine/reports/measures.js';
import { defineQueries } from '../../engine/reports/query.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import { groupTotals, type Group } from '../../engine/reports/sql/totals.js';
import { latestDescriptions, wordingsOf } from '../../engine/reports/sql/wordings.js';
import type { Database } from '../../store/database.js';
import { subtreeOf } from '../../store/entity-tree.js';
import type { Budget } from './budget.js';
import { projectsOfClient, type ClientProject } from './sql.js';

/** What one budget's entity, project or client has used. */
export interface Use {
  /** The days that have time, in order. */
  days: (Total & { day: Day })[];
  /** What people call an entity that has no title. */
  label?: string | undefined;
  /** For a client: whether any project is still under its name, and those with time that no longer are. */
  client?: { hasProjects: boolean; former: ClientProject[] };
}

interface UseQuery {
  selection: Selection;
  budgets: Budget[];
}

function byDay(groups: Group[]): Use['days'] {
  return Array.from(
    groupBy(groups, ({ day }) => String(day)),
    ([day, own]) => ({ day, ...sumTotals(own) }),
  ).sort((a, b) => compareText(a.day, b.day));
}

const dailyTotals = (db: Database, selection: Selection, dimension: 'entity' | 'toggl_project'): Group[] =>
  groupTotals(db, selection, { groupBy: [dimension, 'day'], weekStart: 1, longestFirst: false });

// Each of these reads the entries once, however many budgets it is given, and with the SQL of the reports.

function useOfEntities(db: Database, { selection, budgets }: UseQuery): Use[] {
  const trees = budgets.map(({ entity }) => subtreeOf(db, entity?.id ?? 0).map(({ id }) => id));
  const totals = dailyTotals(db, { ...selection, entityIds: [...new Set(trees.flat())] }, 'entity');
  const byEntity = groupBy(totals, ({ entity }) => entity);
  const untitled = budgets.flatMap(({ entity }) => (entity?.title === null ? entity.id : []));
  const wordings = wordingsOf(db, latestDescriptions(db, { ...selection, entityIds: untitled }, untitled), untitled);
  return trees.map((ids) => ({
    days: byDay(ids.flatMap((id) => byEntity.get(id) ?? [])),
    label: wordings.get(ids[0] ?? 0)?.label,
  }));
}

function useOfProjects(db: Database, { selection, budgets }: UseQuery): Use[] {
  const totals = dailyTotals(db, selection, 'toggl_project');
  const byProject = groupBy(totals, ({ toggl_project_id: id }) => Number(id ?? NaN));
  return budgets.map(({ project, client }) => {
    if (client === null) return { days: byDay(byProject.get(project?.id ?? 0) ?? []) };
    const projects = projectsOfClient(db, client);
    const current = projects.filter(({ isCurrent }) => isCurrent);
    const hasProjects = current.length > 0;
    return {
      days: byDay(current.flatMap(({ id }) => byProject.get(id) ?? [])),
      client: {
        hasProjects,
        former: projects.filter(({ id, isCurrent }) => !isCurrent && (byProject.has(id) || !hasProjects)),
      },
    };
  });
}

export const QUERIES = defineQueries(import.meta.url, { useOfEntities, useOfProjects });
