import { fetchProfile, fetchWorkspaces, type Profile, type Workspace } from '../../../connectors/toggl/account.js';
import { AppError } from '../../../core/errors.js';
import { listed, quoted } from '../../../core/names.js';
import { foldText } from '../../../core/text.js';
import { IN_MEMORY } from '../../../store/database.js';
import { requireToggl } from '../../../surfaces/operations/toggl-client.js';
import type { InitFlags } from '../flags.js';
import { tellHeading, type Session } from '../session.js';

const WHERE = "Copy a workspace admin's API token from https://track.toggl.com/profile.";

const nameOf = ({ id, name }: Workspace): string => `${name ?? 'Unnamed'} (${id})`;

function findWorkspace(given: string, workspaces: Workspace[]): Workspace {
  const byId = workspaces.find(({ id }) => String(id) === given.trim());
  const [found, rival] = byId ? [byId] : workspaces.filter(({ name }) => name && foldText(name) === foldText(given));
  if (found && !rival) return found;
  throw new AppError(
    'INVALID_PARAMS',
    `The token has ${found ? 'more than one' : 'no'} workspace ${quoted(given)}. ` +
      `Give --workspace the id of one of these: ${listed(workspaces.map(nameOf))}.`,
  );
}

interface Account {
  token: string;
  owner: Profile;
  workspaces: [Workspace, ...Workspace[]];
}

/** Both requests count against the owner's own quota, and not against a workspace's. */
async function askAccount(session: Session, given: string | undefined): Promise<Account> {
  const fallback = session.current('TOGGL_API_TOKEN');
  const token = await session.ask.text({
    label: 'Toggl token',
    flag: '--toggl-token',
    given,
    fallback,
    isSecret: true,
  });
  // Each workspace has its own database, and none is chosen yet.
  return session.withApp({ TOGGL_API_TOKEN: token, TOGGL_WORKSPACE_ID: '', HOURBRIDGE_DB: IN_MEMORY }, async (app) => {
    const [toggl, call] = [requireToggl(app), { patienceMs: 0 }];
    const owner = await fetchProfile(toggl, call);
    const [first, ...others] = await fetchWorkspaces(toggl, call);
    if (!first) throw new AppError('SERVICE_NOT_INITIALIZED', `This Toggl account is in no workspace. ${WHERE}`);
    return { token, owner, workspaces: [first, ...others] };
  });
}

async function pickWorkspace(session: Session, given: string | undefined, account: Account): Promise<Workspace> {
  const { owner, workspaces } = account;
  const current = session.current('TOGGL_WORKSPACE_ID');
  // A script must not be moved to another workspace without a word.
  const wanted = given ?? (session.ask.canAsk ? undefined : current);
  if (wanted !== undefined) return findWorkspace(wanted, workspaces);

  const withId = (id: unknown): Workspace | undefined => workspaces.find((one) => one.id === Number(id));
  const usual = withId(current) ?? withId(owner.defaultWorkspaceId) ?? workspaces[0];
  if (workspaces.length === 1 && (current === undefined || withId(current))) return usual;
  const describe = (one: Workspace): string => nameOf(one) + (one.admin === false ? ', where you are no admin' : '');
  return session.ask.choose('Which workspace?', workspaces, describe, usual);
}

export async function connectToggl(session: Session, flags: InitFlags): Promise<void> {
  const { ask } = session;
  tellHeading('Toggl Track', ask.canAsk && flags.togglToken === undefined ? WHERE : undefined);
  const account = await ask.untilDone(() => askAccount(session, flags.togglToken));
  const workspace = await pickWorkspace(session, flags.workspace, account);

  const answers = { TOGGL_API_TOKEN: account.token, TOGGL_WORKSPACE_ID: String(workspace.id) };
  // A database that cannot be opened, or is another workspace's, must show before anything is saved.
  await session.withApp(answers, () => Promise.resolve());
  const { email, name, id } = account.owner;
  session.save(answers, `Connected to ${nameOf(workspace)} as ${email ?? name ?? id}.`);
}
