import type { Ace } from '#access';
import { didYouMean, quoted, UUID_PATTERN, type AccessWarning } from '#contracts';
import { ANY_REST, ANY_NAME, ANY_ID, type KnownResource, type Pattern } from './known-resources.js';

export type Fault = Omit<AccessWarning, 'path'>;

/** The resources that an ACE covers, and a fault for its first segment that matches nothing known. */
export function matchAce(
  { resource, permission }: Ace,
  known: KnownResource[],
): { named: KnownResource[]; fault?: Fault } {
  const paths = known.map(({ path }) => path);
  const inResource = firstMismatch(resource, paths);
  if (inResource) return { named: [], fault: describe('UNKNOWN_RESOURCE', 'resource', inResource) };

  const named = known.filter(({ path }) => !firstMismatch(resource, [path]));
  const offered = named.flatMap(({ permissions }) => permissions);
  const mismatch = firstMismatch(permission, offered);
  if (!mismatch) return { named };
  const isField = mismatch.at > 0 && permission[0] === 'field';
  if (isField) return { named, fault: describe('UNKNOWN_FIELD', 'field', mismatch) };
  return { named, fault: describe('UNKNOWN_PERMISSION', 'permission', mismatch) };
}

/** Whether an ACE lets its holder find or change the resource's nodes. In the graph, only `query` finds nodes. */
export function opensNodes({ resource, permission }: Ace, { path, permissions }: KnownResource): boolean {
  return (
    !firstMismatch(resource, [path]) &&
    !firstMismatch(permission, path[0] === 'graph' ? [['query']] : permissions)
  );
}

interface Mismatch {
  at: number;
  name: string;
  expected: (Pattern[number] | undefined)[];
}

function firstMismatch(segments: readonly string[], patterns: Pattern[]): Mismatch | undefined {
  let left = patterns;
  for (const [at, name] of segments.entries()) {
    const expected = left.map((pattern) =>
      pattern.at(-1) === ANY_REST ? (pattern[at] ?? ANY_REST) : pattern[at],
    );
    left = left.filter((_, index) => fits(name, expected[index]));
    if (left.length === 0) return { at, name, expected };
  }
  return undefined;
}

function fits(name: string, expected: Pattern[number] | undefined): boolean {
  if (expected === undefined) return false;
  if (name === '*' || expected === ANY_NAME || expected === ANY_REST) return true;
  return expected === ANY_ID ? UUID_PATTERN.test(name) : name === expected;
}

function describe(code: Fault['code'], what: string, { name, expected }: Mismatch): Fault {
  const hint = expected.includes(ANY_ID)
    ? ' Only a UUID can stand there.'
    : didYouMean(name, new Set(expected.filter((each) => typeof each === 'string')));
  return { code, message: `There is no ${what} ${quoted(name)}.${hint}` };
}
