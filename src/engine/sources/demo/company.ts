// An invented studio that builds software for three invented clients.

export type Craft = 'design' | 'build' | 'test' | 'lead';

export interface Colleague {
  id: number;
  name: string;
  email: string;
  craft: Craft;
  /** Hours ahead of UTC. */
  offset: number;
}

const PEOPLE: [string, Craft, number][] = [
  ['Ana Example', 'lead', 1],
  ['Ben Sample', 'build', 0],
  ['Chidi Placeholder', 'build', 1],
  ['Dana Mockup', 'design', -5],
  ['Eli Fixture', 'test', 2],
  ['Farah Prototype', 'build', 1],
  ['Gus Standin', 'build', -5],
  ['Hana Sketch', 'design', 9],
];

export const TEAM: Colleague[] = PEOPLE.map(([name, craft, offset], index) => ({
  id: 101 + index,
  name,
  email: `${name.slice(0, name.indexOf(' ')).toLowerCase()}@example.com`,
  craft,
  offset,
}));

export interface Project {
  id: number;
  name: string;
  client: string | null;
}

export const LANTERN: Project = { id: 1, name: 'Lantern', client: 'Example Books' };
export const HARBOUR: Project = { id: 2, name: 'Harbour', client: 'Sample Ferries' };
export const ORCHARD: Project = { id: 3, name: 'Orchard', client: 'Mock Grocers' };
export const STUDIO: Project = { id: 4, name: 'Studio', client: null };

/** Each feature with its stories. A new one starts every fortnight, so none comes round again within the demo's span. */
export const FEATURES: [Project, string, string[]][] = [
  [LANTERN, 'Reading lists', ['list editor', 'shared lists', 'list import']],
  [HARBOUR, 'Online check-in', ['boarding pass', 'vehicle details', 'check-in reminders']],
  [ORCHARD, 'Delivery slots', ['slot picker', 'driver capacity', 'late-order rules']],
  [LANTERN, 'Gift cards', ['card purchase', 'balance page', 'card redemption']],
  [HARBOUR, 'Live timetable', ['departure board', 'delay alerts', 'tide warnings']],
  [ORCHARD, 'Recipe baskets', ['recipe page', 'ingredient swaps', 'portion scaling']],
  [LANTERN, 'Better search', ['search filters', 'typo tolerance', 'author pages']],
  [HARBOUR, 'Season tickets', ['ticket renewal', 'photo upload', 'gate scanning']],
  [ORCHARD, 'Loyalty points', ['points ledger', 'reward catalogue', 'expiry notices']],
  [LANTERN, 'Audiobooks', ['audio player', 'offline listening', 'chapter marks']],
  [HARBOUR, 'Freight booking', ['cargo form', 'customs papers', 'freight invoices']],
  [ORCHARD, 'Weekly boxes', ['box builder', 'holiday pause', 'box billing']],
  [LANTERN, 'Book clubs', ['club calendar', 'discussion threads', 'club invitations']],
  [HARBOUR, 'Cabin upgrades', ['deck plan', 'upgrade offers', 'cabin refunds']],
  [ORCHARD, 'Store pick-up', ['locker codes', 'packing screen', 'arrival check']],
  [LANTERN, 'Pre-orders', ['release calendar', 'deferred payment', 'stock promises']],
];

export const BUGS = ['Slow first load of', 'Wrong date format in', 'Layout breaks on phones in', 'Double submit in'];
export const CHORES = [
  'Send the monthly invoices',
  'Review supplier contracts',
  'Plan the team offsite',
  'Update the hiring page',
];
/** The routines that the team has made rules for. The others are left to review. */
export const OVERHEAD: Record<string, string> = {
  'Stand-up': 'Meetings',
  'Sprint planning': 'Meetings',
  'One-to-one': 'Meetings',
  'Email and admin': 'Admin',
};
export const ROUTINES = [
  'Code review',
  'Client call',
  'Sprint planning',
  'Email and admin',
  'Support rota',
  'One-to-one',
];
