import type { ComponentChildren, VNode } from 'preact';
import { hasLevel, type Caller } from '../../core/callers.js';
import { ASSETS } from './assets.js';

/** Without the script a refresh replaces the whole page, so it comes less often. */
const READING_SECONDS = 2;

export type Section = 'overview' | 'people' | 'entities' | 'attention' | 'embeds' | 'digest';

export interface Page {
  title: string;
  /** The link in the navigation that is marked as current. */
  section?: Section;
  /** One small card in the middle, with no navigation: for signing in and for giving consent. */
  narrow?: boolean;
  /** Origins, other than our own, to which a form on this page may redirect. */
  formTargets?: string[];
  /** A query string, with its `?`, that the links to the reports carry along. */
  search?: string;
  /** For a page that is still filling in: where and when to get the next version. */
  refresh?: { url: string; seconds: number } | undefined;
}

export interface Viewer {
  /** Undefined before signing in. */
  caller: Caller | undefined;
  isSignedIn: boolean;
  isDemo: boolean;
}

function Navigation({ caller, section, search = '' }: { caller: Caller } & Page): VNode {
  const seesTeam = caller.person === undefined;
  const links: [Section, href: string, label: string, shown: boolean][] = [
    ['overview', `/${search}`, 'Overview', true],
    ['people', `/people${search}`, 'People', seesTeam],
    ['entities', `/entities${search}`, 'Entities', true],
    ['attention', `/attention${search}`, 'Attention', true],
    ['embeds', '/embeds', 'Embeds', seesTeam && hasLevel(caller, 'write')],
    ['digest', '/digest', 'Digest', true],
  ];
  return (
    <nav aria-label="Main">
      {links.map(
        ([name, href, label, shown]) =>
          shown && (
            <a href={href} aria-current={name === section ? 'page' : undefined}>
              {label}
            </a>
          ),
      )}
    </nav>
  );
}

export function Layout({ page, viewer, children }: { page: Page; viewer: Viewer; children: ComponentChildren }): VNode {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <meta name="robots" content="noindex" />
        <title>{`${page.title} · hourbridge`}</title>
        <link rel="icon" href={ASSETS.icon.url} />
        <link rel="stylesheet" href={ASSETS.styles.url} />
        <script type="module" src={ASSETS.script.url} />
        {page.refresh && (
          <noscript>
            <meta http-equiv="refresh" content={`${page.refresh.seconds + READING_SECONDS}; url=${page.refresh.url}`} />
          </noscript>
        )}
      </head>
      <body class={page.narrow ? 'narrow' : undefined}>
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <header class="masthead">
          <a class="brand" href="/">
            <img src={ASSETS.icon.url} alt="" width="24" height="24" />
            hourbridge
          </a>
          {viewer.caller && !page.narrow && <Navigation caller={viewer.caller} {...page} />}
          <div class="account">
            {viewer.isDemo && <span class="badge warn">Demo: an invented team</span>}
            {viewer.isSignedIn && (
              <form method="post" action="/sign-out">
                <button class="button quiet">Sign out</button>
              </form>
            )}
          </div>
        </header>
        <main id="main" data-refresh-url={page.refresh?.url} data-refresh-seconds={page.refresh?.seconds}>
          {children}
        </main>
      </body>
    </html>
  );
}
