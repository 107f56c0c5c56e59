import type { ProviderDefinition } from '#contracts';

export type Claims = Readonly<Record<string, unknown>>;
type Mapping = ProviderDefinition['mappings'][number];
type Rules = Pick<ProviderDefinition, 'mappings' | 'attributeClaims'>;

export interface Mapped {
  roles: string[];
  /** Has every attribute that the provider manages. One without values allows nothing, while a missing one may not confine. */
  attributes: Record<string, string[]>;
}

/** A name may hold dots itself, as a URL does. Only if there is no such claim is it read as a path. */
function valuesOf(claims: Claims, name: string): string[] {
  const stepInto = (value: unknown, key: string) =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key)
      ? (value as Claims)[key]
      : undefined;
  const found = Object.hasOwn(claims, name)
    ? claims[name]
    : name.split('.').reduce<unknown>(stepInto, claims);
  return [found]
    .flat()
    .filter((value) => ['string', 'number', 'boolean'].includes(typeof value))
    .map(String);
}

export function mapClaims(rules: Rules, claims: Claims): Mapped {
  const applies = ({ claim, value = 'true' }: Mapping) =>
    claim === undefined || valuesOf(claims, claim).includes(value);
  return combine(rules, rules.mappings.filter(applies), (claim) => valuesOf(claims, claim));
}

/** The most that anybody can get. A value that comes from a claim may be any, so it stands as one that nobody holds. */
export function widestOf(rules: Rules): Mapped {
  return combine(rules, rules.mappings, (claim) => [`any value of the claim ${claim}`]);
}

function combine(
  { mappings, attributeClaims }: Rules,
  applying: Mapping[],
  read: (claim: string) => string[],
): Mapped {
  const managed = mappings.flatMap(({ accessAttributes }) => Object.keys(accessAttributes));
  const attributes = new Map(managed.map((key) => [key, [] as string[]]));
  for (const [key, claim] of Object.entries(attributeClaims)) attributes.set(key, read(claim));
  for (const [key, values] of applying.flatMap(({ accessAttributes }) => Object.entries(accessAttributes)))
    attributes.get(key)!.push(...values);
  return {
    roles: [...new Set(applying.flatMap(({ roles }) => roles))],
    attributes: Object.fromEntries([...attributes].map(([key, values]) => [key, [...new Set(values)]])),
  };
}
