import type { Ace } from '#access';
import { didYouMean, quoted, UUID_PATTERN, type AccessWarning } from '#contracts';
import { A_KEY, A_NAME, AN_ID, type KnownResource, type Pattern } from './known-resources.js';

export type Fault = Omit<AccessWarning, 'path'>;

/** The resources that an ACE names, and its first name that fits nothing. */
export function matchAce(
  { resource, permission }: Ace,
  known: KnownResource[],
): { named: KnownResource[]; fault?: Fault } {
  const paths = known.map(({ path }) => path);
  const inResource = firstMisfit(resource, paths);
  if (inResource) return { named: [], fault: describe('UNKNOWN_RESOURCE', 'resource', inResource) };

  const named = known.filter(({ path }) => !firstMisfit(resource, [path]));
  const offered = named.flatMap(({ permissions }) => permissions);
  const misfit = firstMisfit(permission, offered);
  if (!misfit) return { named };
  const isField = misfit.at > 0 && permission[0] === 'field';
  if (isField) return { named, fault: describe('UNKNOWN_FIELD', 'field', misfit) };
  return { named, fault: describe('UNKNOWN_PERMISSION', 'permission', misfit) };
}

/** Whether an ACE lets its holder find or change nodes of the resource. `field` shows only those that `query` does. */
export function opensNodes({ resource, permission }: Ace, { path, permissions }: KnownResource): boolean {
  return (
    !firstMisfit(resource, [path]) &&
    !firstMisfit(permission, path[0] === 'graph' ? [['query']] : permissions)
  );
}

interface Misfit {
  at: number;
  name: string;
  expected: (Pattern[number] | undefined)[];
}

function firstMisfit(segments: readonly string[], patterns: Pattern[]): Misfit | undefined {
  let left = patterns;
  for (const [at, name] of segments.entries()) {
    const expected = left.map((pattern) => (pattern.at(-1) === A_KEY ? (pattern[at] ?? A_KEY) : pattern[at]));
    left = left.filter((_, index) => fits(name, expected[index]));
    if (left.length === 0) return { at, name, expected };
  }
  return undefined;
}

function fits(name: string, expected: Pattern[number] | undefined): boolean {
  if (expected === undefined) return false;
  if (name === '*' || expected === A_NAME || expected === A_KEY) return true;
  return expected === AN_ID ? UUID_PATTERN.test(name) : name === expected;
}

function describe(code: Fault['code'], what: string, { name, expected }: Misfit): Fault {
  const hint = expected.includes(AN_ID)
    ? ' Only a UUID can stand there.'
    : didYouMean(name, new Set(expected.filter((each) => typeof each === 'string')));
  return { code, message: `There is no ${what} ${quoted(name)}.${hint}` };
}
