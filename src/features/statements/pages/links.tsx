import type { VNode } from 'preact';
import { formatTime } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { Card, Copyable, Icon, Menu } from '../../../surfaces/web/controls.js';
import { DEFAULT_LINK_DAYS } from '../operations/share-statement.js';
import type { LinkShape } from '../shapes.js';
import { periodOf } from '../wording.js';
import { Hidden, type Fields } from './form.js';

const LIFETIMES = [7, DEFAULT_LINK_DAYS, 90, 365];

export function ShareMenu({ fields }: { fields: Fields }): VNode {
  return (
    <Menu label={[<Icon name="share" />, 'Share']}>
      <form class="fields single" method="post" action="/statements/links">
        <Hidden fields={fields} />
        <p>
          Anyone who has the link sees this statement as it is now, {fields.amounts === 'true' ? 'with' : 'without'}{' '}
          amounts, and needs no key.
        </p>
        <label class="field">
          Expires
          <select name="expires_in_days">
            {LIFETIMES.map((days) => (
              <option value={days} selected={days === DEFAULT_LINK_DAYS}>
                In {plural(days, 'day')}
              </option>
            ))}
          </select>
        </label>
        <button class="button primary">Create the link</button>
      </form>
    </Menu>
  );
}

export function NewLink({ link, warnings }: { link: LinkShape & { url: string }; warnings: string[] }): VNode {
  return (
    <section class="card stack sheet">
      <div>
        <h1>Your link is ready</h1>
        <p class="hint">Copy it now. The address is not stored, so it cannot be shown again.</p>
      </div>
      {warnings.map((warning) => (
        <p class="notice warn">{warning}</p>
      ))}
      <p>
        It shows {link.client}, {periodOf(link)}, until {formatTime(link.expires_at)}.
      </p>
      <Copyable id="url" label="Link" value={link.url} />
      <p>
        <a href="/statements">See or revoke what is shared</a>
      </p>
    </section>
  );
}

export function LinkList({ links }: { links: LinkShape[] }): VNode {
  return (
    <Card title="Shared statements">
      <ul class="items">
        {links.map((link) => (
          <li>
            <div>
              <p>
                <strong>{link.client}</strong>, {periodOf(link)}{' '}
                {link.expired && <span class="badge warn">Expired</span>}
              </p>
              <p class="hint">
                Link {link.id} · {link.has_amounts ? 'with' : 'without'} amounts · {link.expired ? 'worked' : 'works'}{' '}
                until {formatTime(link.expires_at)}
              </p>
            </div>
            <Menu label={['Revoke', <span class="unseen"> link {link.id}</span>]}>
              <form class="fields single" method="post" action={`/statements/links/${link.id}/revoke`}>
                <p>It stops working at once. This cannot be undone.</p>
                <button class="button danger">Revoke for good</button>
              </form>
            </Menu>
          </li>
        ))}
      </ul>
    </Card>
  );
}
