import type { Layout } from '../layouts/layout.js';
import type { Spread } from '../layouts/spread-lines.js';

/** The columns that feed one target. */
export interface Source {
  /** Column indexes. The first with a value is used, unless `takesAll` is set. */
  columns: number[];
  /** Amounts are added up, and texts are joined. */
  takesAll?: boolean;
  origin: 'flag' | 'layout' | 'name' | 'guess';
}

/** Whether a JSON key belongs to the order or to its lines. */
export type Level = 'order' | 'line';

/** What a file's columns mean. */
export interface Mapping {
  /** The file's headers, followed by those that `spread` adds. */
  headers: string[];
  layout?: Layout;
  spread?: Spread;
  sources: Map<string, Source>;
  /** The columns that go to the line's `dynamic`, with their keys there. */
  kept: Map<number, string>;
  /** Kept columns that look like money, with the target that would apply each. */
  moneyLike: Map<number, string>;
  /** Targets that the user wants no column for. */
  turnedOff: ReadonlySet<string>;
  /** The level of each header. Only JSON orders with a list of lines have levels. */
  levels: ReadonlyMap<string, Level>;
}

export function columnsOf({ sources }: Mapping, ...targets: string[]): number[] {
  return targets.flatMap((target) => sources.get(target)?.columns ?? []);
}

export const hasAny = ({ sources }: Mapping, ...targets: string[]) =>
  targets.some((target) => sources.has(target));

/** Whether `target` is the line total of a file without unit prices, and so the only source of prices. */
export const isOnlyPrice = ({ sources }: Mapping, target: string) =>
  target === 'lineTotal' && !sources.has('unitPrice');

export const headerOf = ({ headers }: Mapping, at: number) => headers[at] || `Column ${at + 1}`;

/** Gives a guessed column another target, or none. */
export function retarget(mapping: Mapping, from: string, to?: string): Mapping {
  const sources = new Map(mapping.sources);
  if (to !== undefined) sources.set(to, sources.get(from)!);
  if (to !== from) sources.delete(from);
  return { ...mapping, sources };
}
