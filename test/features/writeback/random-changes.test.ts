import tap, { test, type Test } from 'tap';
import { seeded } from '../../../src/engine/sources/demo/random.js';
import { emptySchema } from '../../fakes/fibery-schema.js';
import { fakeFibery, type FakeEntity } from '../../fakes/fibery.js';
import { fakeTodoist } from '../../fakes/todoist.js';
import { fakeToggl, startApp, togglEnv } from '../../support/app.js';
import { testClock } from '../../support/clock.js';
import { expectedHours, type Choices, type Tracked, type Wording, type Workspace } from './expected-hours.js';
import { FIELD, ON, writes } from './set-up.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);
const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const STEPS = 45;
const [HOUR, DAY] = [3600, 86_400];
const TTL = HOUR;
/** The settings name this database, so no other takes its name. */
const INCIDENT = 'Ops/Incident';

async function play(t: Test, seed: number) {
  const random = seeded(seed);
  const clock = testClock();
  const toggl = await fakeToggl(t, { now: clock.now });
  const fibery = await fakeFibery(t, { now: clock.now, schema: emptySchema() });
  const todoist = await fakeTodoist(t);
  const services = { toggl, fibery, todoist };
  const today = () => new Date(clock.now()).toISOString().slice(0, 10);
  const trace: string[] = [];
  const faults: string[] = [];
  let [serial, written] = [0, 0];

  const workspace: Workspace = { entities: [], namings: [], rules: [] };
  const databases: FakeEntity[][] = [];
  const nameOf = (entities: FakeEntity[]) => entities[0]!.database;
  const keyOf = ({ database, id }: FakeEntity) => `fibery:${database.toLowerCase()}/${id}`;
  function noteNames() {
    for (const entities of databases) {
      const name = nameOf(entities);
      if (workspace.namings.findLast((one) => one.entities === entities)?.name !== name)
        workspace.namings.push({ name, day: today(), entities });
    }
  }
  /** Every database has the ids 1 and 2, and one that no other has. */
  function addDatabase(name: string, titles: string[] = [], at?: string) {
    fibery.schema.addDatabase(name, { fields: { [FIELD]: 'fibery/decimal' } });
    const entities = [1, 2, 101 + databases.length].map((id, index) =>
      fibery.add(name, { id, title: titles[index] ?? `Work ${++serial}` }, at ? { at } : {}),
    );
    databases.push(entities);
    workspace.entities.push(...entities);
    noteNames();
    return entities;
  }
  for (const name of ['Scrum/Task', 'Scrum/Bug', 'Dev/Chore']) addDatabase(name, [], '2026-08-01');
  const incidents = addDatabase(INCIDENT, ['Restart the server', 'Chase order #101'], '2026-08-01');
  for (const content of ['Review PR #102', 'Pay invoices']) todoist.addTask({ content });
  const others = () => databases.filter((entities) => entities !== incidents);

  function reference(): Wording {
    const { database: name, id } = random.pick(workspace.entities);
    // People go on using old names.
    const used = random.chance(0.25) ? random.pick(workspace.namings).name : name;
    const known = used === name ? id : random.pick(['1', '2']);
    return { text: `Doing #${known} [${used.replace('/', '] [')}]`, reference: { name: used, id: known } };
  }
  function bareId(): Wording {
    const { id } = random.pick([...databases.slice(0, 4).map((entities) => entities[2]!), incidents[0]!]);
    return { text: `Research #${id}`, bareId: id };
  }
  const FIXED: Wording[] = [
    { text: 'Restart the server', titleOf: incidents[0]! },
    { text: 'Chase order #101', titleOf: incidents[1]!, bareId: '101' },
    { text: 'Review PR #102', titleOf: null, bareId: '102' },
    { text: 'Pay invoices', titleOf: null },
    { text: 'Helping #2 [Support] [Case]', aliased: incidents[1]! },
    { text: 'Meeting' },
    { text: 'Meeting notes' },
  ];
  const taskName = () => random.pick([reference, reference, bareId, (): Wording => ({ text: 'Admin' })])();
  const tasks = [taskName(), taskName()];
  toggl.tasks.push(...tasks.map(({ text }, index) => ({ id: index + 1, name: text })));

  const entries: (Omit<Tracked, 'task'> & { id: number; taskId: number | undefined })[] = [];
  /** What Toggl has held, and until when. A write may rest on any of these that ended within the TTL. */
  const versions: { entries: Tracked[]; until: number }[] = [];
  function noteToggl() {
    if (versions.length > 0) versions.at(-1)!.until = clock.now();
    const now = entries.map((entry) => ({ ...entry, task: tasks[(entry.taskId ?? 0) - 1] }));
    versions.push({ entries: now, until: Infinity });
  }
  function track(day = today()) {
    const description = random.pick([
      reference,
      reference,
      bareId,
      () => random.pick(FIXED),
      () => random.pick(FIXED),
    ])();
    const [seconds, taskId] = [random.between(1, 40) * 900, random.pick([undefined, undefined, 1, 2])];
    const { id } = toggl.add({ start: `${day}T03:00`, description: description.text, seconds, taskId });
    entries.push({ id, day, seconds, description, taskId });
    noteToggl();
    return `${seconds / HOUR} h on "${description.text}"${taskId ? ` in "${tasks[taskId - 1]!.text}"` : ''}`;
  }
  for (let day = 1; day <= 9; day++) trace.push(track(`2026-10-0${day}`));

  const env = togglEnv(t, toggl, {
    ...ON,
    ...fibery.env,
    ...todoist.env,
    TODOIST_HOURS_COMMENT: 'false',
    FIBERY_MATCH_DATABASES: INCIDENT,
    HOURBRIDGE_CACHE_TTL_SECONDS: String(TTL),
    HOURBRIDGE_TIMEZONE: 'UTC',
    TOGGL_REQUESTS_PER_HOUR: '600',
    LOG_LEVEL: 'silent',
  });
  async function start(choices: Choices) {
    const settings = {
      HOURBRIDGE_BARE_IDS: String(choices.bareIds),
      HOURBRIDGE_MATCH_TITLES: String(choices.titles),
      FIBERY_ALIASES: choices.alias ? `Support/Case=${INCIDENT}` : undefined,
    };
    return { choices, api: await startApp(t, { ...env, ...settings }, { clock }) };
  }
  let first = await start({ bareIds: true, titles: true, alias: false });
  const second = await start({ bareIds: false, titles: random.chance(0.5), alias: true });
  type Process = typeof first;
  const anyProcess = () => (random.chance(0.7) ? first : second);
  const report = ({ api }: Process) => api.get('reports/summary', { period: 'all-time', group_by: 'entity' });

  async function writeBack({ api, choices }: Process, meanwhile?: Process) {
    const [before, since] = [writes(fibery).length, clock.now() - TTL * 1000];
    await Promise.all([api.post('writeback', { apply: true }), meanwhile && report(meanwhile)]);
    const updates = writes(fibery).slice(before);
    for (const { args } of updates) {
      const { 'fibery/id': uuid, ...fields } = args.entity;
      const entity = workspace.entities.find((one) => one.uuid === uuid)!;
      const value = Number(Object.values(fields)[0]);
      const allowed = versions
        .filter(({ until }) => until >= since)
        .map((version) => expectedHours(entity, version.entries, workspace, choices));
      if (!allowed.includes(value)) faults.push(`${keyOf(entity)} got ${value}, not ${allowed.at(-1)}`);
    }
    written += updates.length;
    return `${updates.length} written under ${JSON.stringify(choices)}`;
  }

  function nextDay() {
    clock.set(`${new Date(clock.now() + DAY * 1000).toISOString().slice(0, 10)}T08:00:00Z`);
    for (const service of Object.values(services)) service.intercept();
  }
  let hasUnseenName = false;
  /** Nothing can know of a name that came and went between two readings of the schema. */
  async function showNames() {
    if (!hasUnseenName) return;
    nextDay();
    await report(anyProcess());
    hasUnseenName = false;
  }
  async function rename(change: () => string) {
    await showNames();
    const said = change();
    noteNames();
    hasUnseenName = true;
    return said;
  }
  /** An entry has only a day to tell two holders of a name apart, so a name changes hands overnight. */
  async function handOver(change: () => string) {
    await showNames();
    nextDay();
    const said = change();
    noteNames();
    await (random.chance(0.5) ? report(anyProcess()) : writeBack(anyProcess()));
    return said;
  }
  function move(entities: FakeEntity[], to: string) {
    const from = nameOf(entities);
    fibery.renameDatabase(from, to);
    return `${from} to ${to}`;
  }
  const freshName = (entities: FakeEntity[]) => `${nameOf(entities).split('/')[0]}/Kind${++serial}`;

  const steps = {
    track: () => track(),
    remove() {
      const [entry] = entries.splice(random.between(0, entries.length - 1), 1);
      if (entry) toggl.remove(entry.id);
      noteToggl();
      return `"${entry?.description.text}" of ${entry?.day}`;
    },
    renameTask() {
      const index = random.between(0, tasks.length - 1);
      const [from, to] = [tasks[index]!, (tasks[index] = taskName())];
      Object.assign(toggl.tasks[index]!, { name: to.text, at: Math.ceil(clock.now() / 1000) });
      noteToggl();
      return `"${from.text}" to "${to.text}"`;
    },
    renameDatabase() {
      const entities = random.pick(databases);
      return rename(() => move(entities, freshName(entities)));
    },
    renameSpace: () =>
      rename(() => {
        const [from, to] = [nameOf(random.pick(databases)).split('/')[0]!, `Space${++serial}`];
        fibery.renameSpace(from, to, { keepPrefixes: random.chance(0.5) });
        return `${from} to ${to}`;
      }),
    renameBack() {
      const { name, entities } = random.pick(workspace.namings);
      return databases.some((one) => nameOf(one) === name) ? 'nothing' : handOver(() => move(entities, name));
    },
    swap() {
      const one = random.pick(others());
      const other = random.pick(others().filter((entities) => entities !== one));
      const [a, b] = [nameOf(one), nameOf(other)];
      return handOver(() => {
        move(one, 'Spare/Name');
        move(other, a);
        move(one, b);
        return `${a} with ${b}`;
      });
    },
    reuseName() {
      const entities = random.pick(others());
      const name = nameOf(entities);
      return handOver(() => `${move(entities, freshName(entities))}, and a new ${nameOf(addDatabase(name))}`);
    },
    async addRule() {
      const pattern = random.pick([
        'Meet*',
        'Meeting n*',
        'Re*',
        ...entries.map(({ description }) => description.text),
      ]);
      const entity = random.pick(workspace.entities);
      const { data, status } = await anyProcess().api.post('links', { pattern, entity: keyOf(entity) });
      if (data)
        workspace.rules = [
          ...workspace.rules.filter((rule) => rule.pattern !== pattern),
          { id: data.id, pattern, entity },
        ];
      return `"${pattern}" to ${keyOf(entity)}: ${status}`;
    },
    async removeRule() {
      const [rule] = workspace.rules.splice(random.between(0, workspace.rules.length - 1), 1);
      return rule ? `"${rule.pattern}": ${(await anyProcess().api.delete(`links/${rule.id}`)).status}` : 'nothing';
    },
    async switchAlias() {
      await first.api.close();
      first = await start({ ...first.choices, alias: !first.choices.alias });
      return String(first.choices.alias);
    },
    outage() {
      const [name, service] = random.pick(Object.entries(services));
      service.failNext({ status: 503 }, { times: random.pick([3, 8, Infinity]) });
      return name;
    },
    recover() {
      for (const service of Object.values(services)) service.intercept();
      return 'all';
    },
    wait() {
      const seconds = random.pick([90, TTL / 2, TTL + 1, TTL + 1]);
      // The day changes only overnight, so that it is the same one in every zone that the test uses.
      if (new Date(clock.now()).getUTCHours() < 18) clock.advance(seconds);
      else nextDay();
      return `${seconds} s`;
    },
    report: async () => String((await report(anyProcess())).status),
    writeBack: () => writeBack(anyProcess()),
    writeBackDuringReport: () => writeBack(first, second),
  };
  const names = Object.keys(steps) as (keyof typeof steps)[];
  const often = ['track', 'track', 'track', 'track', 'wait', 'wait', 'writeBack', 'writeBack', 'addRule'] as const;

  await writeBack(first);
  const atFirst = written;
  for (let count = 0; count < STEPS && faults.length === 0; count++) {
    const name = random.pick([...names, ...often]);
    const said = await steps[name]();
    trace.push(`${new Date(clock.now()).toISOString().slice(5, 16)} ${name}: ${said}`);
  }
  const writtenMeanwhile = written - atFirst;

  // Holding everything back would be safe too, so once all is calm every field must be right.
  if (faults.length === 0) {
    nextDay();
    await writeBack(first);
    // Only a person can settle an entry from the day on which a name changed hands.
    const { data } = await first.api.get('reports/attention', { period: 'all-time', limit: 1000 });
    const unsure = data.mismatched.flatMap((one: any) =>
      one.reason === 'rename' ? [one.entity.key, one.likely.key] : [],
    );
    for (const entity of workspace.entities.filter((one) => !unsure.includes(keyOf(one)))) {
      const shown = Number(fibery.valueOf(entity, FIELD));
      const expected = expectedHours(entity, versions.at(-1)!.entries, workspace, first.choices);
      if (shown !== expected) faults.push(`${keyOf(entity)} is left at ${shown}, not ${expected}`);
    }
  }
  if (!t.strictSame(faults, [], 'every value is the independent sum')) t.comment([...trace, ...faults].join('\n'));
  return writtenMeanwhile;
}

if (process.env.PROPERTY_RUNS) tap.setTimeout(0);

test('write-back writes only right totals, whatever changes around it', async (t) => {
  if (process.env.PROPERTY_RUNS) t.setTimeout(0);
  let runsThatWrote = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    await t.test(`PROPERTY_SEED=${seed}`, async (t) => {
      if ((await play(t, seed)) > 0) runsThatWrote++;
    });
  }
  t.ok(runsThatWrote >= 0.75 * RUNS, `${runsThatWrote} of ${RUNS} runs wrote between their changes`);
});
