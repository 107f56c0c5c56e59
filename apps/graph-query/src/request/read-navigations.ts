import { quoted, type Navigation } from '#contracts';
import { dynamicKeyOf } from '#graph-model';
import { errorAt } from './errors.js';
import type { ConnectionMember, RequestedMember, RequestedNavigation } from './requested.js';

/** Turns the JSON form of a query into the planner's input. */
export function readNavigations(navigations: Navigation[], place = '$'): RequestedNavigation[] {
  const read = navigations.map((navigation, at) => readNavigation(navigation, `${place}[${at}]`));
  refuseRepeatedKeys([], read);
  return read;
}

export function connectionOf(
  members: RequestedMember[],
  { count, aggregates }: Pick<Navigation, 'count' | 'aggregates'>,
): ConnectionMember<RequestedMember>[] {
  return [
    { kind: 'nodes', key: 'nodes', members },
    ...(count ? [{ kind: 'totalCount', key: 'totalCount' } as const] : []),
    { kind: 'hasMore', key: 'hasMore' },
    { kind: 'firstCursor', key: 'firstCursor' },
    { kind: 'lastCursor', key: 'lastCursor' },
    ...(aggregates ? [{ kind: 'aggregates', key: 'aggregates' } as const] : []),
  ];
}

export function readNavigation({ alias, node, ...rest }: Navigation, place: string): RequestedNavigation {
  const fields = readFields(node?.fields ?? [], `${place}.node.fields`);
  const navigations = readNavigations(node?.navigate ?? [], `${place}.node.navigate`);
  refuseRepeatedKeys(fields, navigations);
  const connection = connectionOf([...fields, ...navigations], rest);
  if (rest.phraseMode === 'forgiving') connection.push({ kind: 'phraseStep', key: 'phraseStep' });
  return { kind: 'navigation', key: alias ?? rest.edge, place, connection, ...rest };
}

/** Parts of one object, such as `invoiceAddress.name` and `invoiceAddress.city`, are gathered under its key. */
function readFields(names: string[], listPlace: string): RequestedMember[] {
  const members = new Map<string, RequestedMember>();
  const parts = new Map<string, Map<string, RequestedMember>>();
  const addPart = (key: string, part: RequestedMember) => {
    parts.set(key, (parts.get(key) ?? new Map<string, RequestedMember>()).set(part.key, part));
    if (!members.has(key)) members.set(key, { kind: 'object', key, members: [] });
  };

  for (const [at, name] of names.entries()) {
    const place = `${listPlace}[${at}]`;
    const dynamicKey = dynamicKeyOf(name);
    const dot = name.indexOf('.');
    if (dynamicKey !== undefined)
      addPart('dynamic', { kind: 'dynamicValue', key: dynamicKey, place, dynamicKey });
    else if (dot > 0) addPart(name.slice(0, dot), { kind: 'field', key: name.slice(dot + 1), place, name });
    else if (name === 'phraseMatches') members.set(name, { kind: 'phraseMatches', key: name });
    else members.set(name, { kind: 'field', key: name, place, name });
  }
  for (const [key, ofObject] of parts) {
    const member = members.get(key);
    if (member?.kind === 'object') member.members = [...ofObject.values()];
    else if (member?.kind === 'field') member.alsoSelected = [...ofObject.values()];
    else members.set(key, { kind: 'object', key, members: [...ofObject.values()] });
  }
  return [...members.values()];
}

function refuseRepeatedKeys(fields: RequestedMember[], navigations: RequestedNavigation[]): void {
  if (navigations.length === 0) return;
  const keys = new Set(fields.map(({ key }) => key));
  for (const { key, place } of navigations) {
    if (keys.has(key)) {
      const message = `The answer already has the key ${quoted(key)}. Give this navigation another alias.`;
      throw errorAt('INVALID_QUERY', place, message);
    }
    keys.add(key);
  }
}
