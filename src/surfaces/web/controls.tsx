import type { ComponentChildren, VNode } from 'preact';
import { fieldsOf, type Params } from './view.js';

const ICONS = {
  previous: 'M10 3.5 5.5 8l4.5 4.5',
  next: 'M6 3.5 10.5 8 6 12.5',
  down: 'M3.5 6 8 10.5 12.5 6',
  calendar:
    'M2.5 6.5h11M5 2v2.5M11 2v2.5M4 3.5h8A1.5 1.5 0 0 1 13.5 5v7a1.5 1.5 0 0 1-1.5 1.5H4A1.5 1.5 0 0 1 2.5 12V5A1.5 1.5 0 0 1 4 3.5',
  filter: 'M2 4h12M4.5 8h7M6.5 12h3',
  money: 'M1.5 4h13v8h-13zM8 6.25a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5M4 8h.01M12 8h.01',
  download: 'M8 2.5v8M4.5 7 8 10.5 11.5 7M3 13.5h10',
  share: 'M8 10V2.5M5 5.5l3-3 3 3M3 9v4.5h10V9',
  outside: 'M5 11l6-6M6 5h5v5',
  remove: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
};

export function Icon({ name }: { name: keyof typeof ICONS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

/** A button with a panel under it. It works without the script, which only closes it. */
export function Menu(props: { label: ComponentChildren; shortcut?: string; children: ComponentChildren }): VNode {
  const { label, shortcut, children } = props;
  return (
    <details class="menu" name="menu">
      <summary class="button" aria-keyshortcuts={shortcut}>
        {label}
      </summary>
      <div class="panel">{children}</div>
    </details>
  );
}

/** Carries the rest of the address through a GET form, which would otherwise drop it. */
export function HiddenFields({ params }: { params: Params }): VNode {
  return (
    <>
      {fieldsOf(params).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
    </>
  );
}

export function Copyable({ id, label, value }: { id: string; label: string; value: string }): VNode {
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="copyable">
        <input id={id} value={value} readonly />
        <button class="button" type="button" data-copy={id} aria-live="polite" hidden>
          Copy<span class="unseen"> {label}</span>
        </button>
      </div>
    </div>
  );
}

export function Card(props: { title: string; aside?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <section class="card">
      <header class="card-head">
        <h2>{props.title}</h2>
        {props.aside}
      </header>
      {props.children}
    </section>
  );
}

export function Figure(props: { label: string; value: string; children?: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{props.label}</dt>
      <dd>
        <span class="figure">{props.value}</span> {props.children}
      </dd>
    </div>
  );
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="card empty">
      <h2>{title}</h2>
      {children}
    </section>
  );
}
