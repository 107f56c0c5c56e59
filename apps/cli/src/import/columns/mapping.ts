import type { Layout } from '../layouts/layout.js';
import type { Spread } from '../layouts/spread-lines.js';

/** The columns that feed one target. */
export interface Source {
  /** Their places. The first that has a value is taken, unless all are. */
  columns: number[];
  /** Amounts are added up, and texts are joined. */
  takesAll?: boolean;
  origin: 'flag' | 'layout' | 'name' | 'guess';
}

/** What a file's columns mean. */
export interface Mapping {
  /** The file's own, and after them those that `spread` adds. */
  headers: string[];
  layout?: Layout;
  spread?: Spread;
  sources: Map<string, Source>;
  /** The columns that go to the line's `dynamic`, with their keys there. */
  kept: Map<number, string>;
  /** Kept columns that look like money, with the target that would apply each. */
  moneyLike: Map<number, string>;
}

export function columnsOf({ sources }: Mapping, ...targets: string[]): number[] {
  return targets.flatMap((target) => sources.get(target)?.columns ?? []);
}

export const headerOf = ({ headers }: Mapping, at: number) => headers[at] || `Column ${at + 1}`;

/** Gives a guessed column another target, or none. */
export function retarget(mapping: Mapping, from: string, to?: string): Mapping {
  const sources = new Map(mapping.sources);
  if (to !== undefined) sources.set(to, sources.get(from)!);
  if (to !== from) sources.delete(from);
  return { ...mapping, sources };
}
