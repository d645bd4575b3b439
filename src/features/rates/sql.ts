import type { Database } from '../../store/database.js';

export interface Project {
  id: number;
  name: string;
  client: string | null;
}

export function storedProjects(db: Database): Project[] {
  return db.all('SELECT id, name, client FROM toggl_projects ORDER BY fold(name), id');
}

export function hasAmountsIn(db: Database, currency: string): boolean {
  return db.get('SELECT 1 FROM entries WHERE currency = ? LIMIT 1', currency) !== undefined;
}
