import type { McpServer } from '@modelcontextprotocol/server';
import type { Command } from 'commander';
import type { FastifyInstance } from 'fastify';
import type { z } from 'zod';
import type { Caller } from '../core/callers.js';
import type { Check } from '../core/checks.js';
import type { Range } from '../core/days.js';
import type { Job } from '../core/runtime.js';
import type { Settings } from '../core/settings/index.js';
import type { Wait } from '../core/wait.js';
import type { Freshness } from '../engine/mirror/freshness.js';
import type { Selection } from '../engine/reports/sql/selection.js';
import type { Host } from './mcp/host.js';
import type { AttentionSection } from './operations/attention-sections.js';
import type { Operation } from './operations/operation.js';
import type { Services } from './operations/services.js';

/** A Fastify plugin, so that its body parsers, hooks and error pages stay its own. */
export type Routes = (server: FastifyInstance, options: { services: Services }) => Promise<void>;

export interface PageLink {
  label: string;
  path: string;
  /** `toolbar` is beside a report's period and filters, and `account` in the menu of whoever is signed in. */
  place: 'navigation' | 'toolbar' | 'account';
  /** Whether the link carries along the period and filters of the page that it is on. */
  keepsSelection?: boolean;
  isShownTo?(caller: Caller): boolean;
}

export interface FeatureGauge {
  name: string;
  help: string;
  labelNames: string[];
  /** Called at each scrape. A value that is not known is left out, since zero would be a claim. */
  read(services: Services): [labels: Record<string, string>, value: number][];
}

/** A part of `status`, under its own name. It is null there when it has nothing to say. */
export interface StatusSection<Value = unknown> {
  name: string;
  schema: z.ZodType<Value>;
  read(services: Services): Value | null;
  /** Its lines on the command line. */
  facts(value: Value): [name: string, value: string][];
  /** For the Status page: what is amiss, each with its fix. */
  problems?(value: Value): string[];
}

/** A list that a feature adds to the team's digest. All of it is plain text. */
export interface DigestSection {
  heading: string;
  /** `path` is a page of ours. The digest shows the first few, and counts the rest. */
  items: { name: string; detail: string; path: string | null }[];
  /** Sentences below the list, such as why it may be incomplete. Each begins with our own words. */
  remarks: string[];
  /** Of what it was made from. The digest is then no surer. */
  complete?: boolean;
  stale?: boolean;
}

export interface DigestQuestion {
  range: Range;
  wait: Wait;
  /** Who asks for the digest. Undefined when it is being sent, to readers who may have no key at all. */
  caller: Caller | undefined;
}

export interface AttentionQuestion {
  selection: Selection;
  wait: Wait;
}

/** Lists that a feature adds to what needs attention, and how far the days that it read for them can be trusted. */
export interface AttentionSections {
  sections: Omit<AttentionSection, 'count'>[];
  freshness: Freshness[];
}

/** Bearer tokens other than keys. They open `/mcp` and nothing else. */
export interface AccessTokens {
  /** By its form alone. */
  isToken(bearer: string): boolean;
  /** `localOrigin` is where the request was sent, if that is this machine. */
  callerWith(token: string, localOrigin?: string): Promise<Caller | undefined>;
  /** The `WWW-Authenticate` that tells a client where to get one. Undefined while none are issued. */
  challenge(wasTried: boolean, localOrigin?: string): string | undefined;
}

/** What a feature hands to the hosts. Most parts are loaded on first need, so that a command loads only its own. */
export interface Feature {
  /** Its place in the help, the navigation and the list of tools. Lower comes first. */
  order: number;
  settings?: z.ZodRawShape;
  /** For a rule that spans several settings. */
  checkSettings?(settings: Settings, context: z.RefinementCtx): void;
  operations?(features: readonly Feature[]): Promise<readonly Operation[]> | readonly Operation[];
  commands?: Record<string, () => Promise<{ register(program: Command): void }>>;
  routes?(): Promise<Routes>;
  accessTokens?(services: Services): Promise<AccessTokens>;
  links?: PageLink[];
  /** Registers prompts and resources. Tools come from the operations. */
  mcp?(): Promise<(server: McpServer, host: Host) => void>;
  /** What `serve` repeats. Asked only when Toggl is the source: a file or the demo has no lasting database. */
  jobs?(services: Services): Promise<Job[]> | Job[];
  /** Stores what the demo's invented team would have entered. Every command on the demo waits for it. */
  fillDemo?(services: Services): Promise<void>;
  /** Never asked for one person's digest. It must hold no money unless a setting asks for that. */
  digestSections?(services: Services, question: DigestQuestion): Promise<DigestSection[]>;
  /** Never asked for a caller who is limited to one person. It must hold no money. */
  attentionSections?(services: Services, question: AttentionQuestion): Promise<AttentionSections>;
  /** Lines of `hourbridge doctor`. */
  checks?(services: Services): Promise<Check[]>;
  status?(): Promise<StatusSection>;
  gauges?(): Promise<FeatureGauge[]>;
}

/** One part of every feature that has it, in the features' order. */
export async function collect<T>(
  features: readonly Feature[],
  partOf: (feature: Feature) => Promise<readonly T[] | T> | readonly T[] | undefined,
): Promise<T[]> {
  return (await Promise.all(features.map(async (feature) => (await partOf(feature)) ?? []))).flat() as T[];
}

const loaded = new WeakMap<readonly Feature[], Promise<Operation[]>>();

export function operationsOf(features: readonly Feature[]): Promise<readonly Operation[]> {
  const operations = loaded.get(features) ?? collect<Operation>(features, (feature) => feature.operations?.(features));
  loaded.set(features, operations);
  return operations;
}

export function linksFor(features: readonly Feature[], place: PageLink['place'], caller: Caller): PageLink[] {
  return features
    .flatMap(({ links = [] }) => links)
    .filter((link) => link.place === place && (link.isShownTo?.(caller) ?? true));
}
