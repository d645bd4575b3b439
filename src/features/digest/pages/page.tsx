import type { ComponentChildren, VNode } from 'preact';
import { isDay, type Day, type Range } from '../../../core/days.js';
import { shiftRange } from '../../../core/periods.js';
import { Icon, Menu } from '../../../surfaces/web/controls.js';
import { href } from '../../../surfaces/web/view.js';
import { Figure } from '../../../surfaces/web/controls.js';
import type { Outline } from '../outline.js';
import type { Digest } from '../shapes.js';
import { Column } from './column.js';

const FORMATS = { md: 'Markdown', html: 'HTML, as it is mailed' };

function Tools({ digest, today }: { digest: Digest; today: Day }): VNode {
  const range = { start: digest.start_date, end: digest.end_date };
  const paramsOf = ({ start, end }: Range): Record<string, string> => ({
    start_date: start,
    end_date: end,
    ...(digest.user && { user_id: digest.user.id }),
  });
  const before = shiftRange(range, -1);
  // Before a period that is cut at today comes a whole one, and not as many days.
  const earlier = { ...before, start: digest.previous?.start_date ?? before.start };
  const step = (name: 'previous' | 'next', to: Range): VNode =>
    isDay(to.start) && to.start <= today ? (
      <a class="button" href={href('/digest', paramsOf(to))} aria-label={`The ${name} period`}>
        <Icon name={name} />
      </a>
    ) : (
      <span class="button off">
        <Icon name={name} />
      </span>
    );
  return (
    <div class="tools">
      {step('previous', earlier)}
      {step('next', shiftRange(range, 1))}
      <Menu label={[<Icon name="download" />, 'Download']}>
        <div class="options">
          {Object.entries(FORMATS).map(([format, label]) => (
            <a href={`${href('/api/v1/digest', paramsOf(range))}&format=${format}`}>{label}</a>
          ))}
        </div>
      </Menu>
    </div>
  );
}

/** `children` come after the digest's own sections. */
export function DigestPage(props: {
  digest: Digest;
  outline: Outline;
  today: Day;
  children?: ComponentChildren;
}): VNode {
  const { title, subtitle, notes, figures, caption, sections } = props.outline;
  return (
    <>
      <div class="toolbar">
        <div class="heading">
          <h1>{title}</h1>
          <p class="freshness">{subtitle}</p>
        </div>
        <Tools digest={props.digest} today={props.today} />
      </div>
      {notes.length > 0 && (
        <div class="notice warn" role="status">
          {notes.map((note) => (
            <p>{note}</p>
          ))}
        </div>
      )}
      <section class={figures.length > 0 ? 'card stack' : 'card empty'}>
        {figures.length > 0 && (
          <dl class="figures">
            {figures.map(({ label, value, change }) => (
              <Figure label={label} value={value}>
                <span class="change">{change}</span>
              </Figure>
            ))}
          </dl>
        )}
        {caption && <p class="hint">{caption}</p>}
      </section>
      <div class="columns even">
        <Column sections={sections.filter(({ about }) => about === 'work')} />
        <Column sections={sections.filter(({ about }) => about === 'people')}>{props.children}</Column>
      </div>
    </>
  );
}
