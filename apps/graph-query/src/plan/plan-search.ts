import { didYouMean, PHRASE_MODES, quoted } from '#contracts';
import { indexedNodeOf, searchSourcesOf, type Edge, type GraphNode, type SearchSource } from '#graph-model';
import { hasNewFolding, parseForgiving, parsePhrase } from '#phrase';
import { NEVER, type Visibility } from '#visibility';
import { errorAt } from '../request/errors.js';
import type { ConnectionMember, RequestedNavigation } from '../request/requested.js';
import { unreadableField } from './names.js';
import type { MemberPlan, SearchPlan, SourcePlan } from './plan.js';
import type { Planning } from './planning.js';

/** An indexed field. In `path`, shortcut edges are replaced by the edges that they stand for. */
interface Searchable {
  path: string;
  source: SearchSource;
  /** Absent if the caller may never read the field. */
  plan?: SourcePlan;
}

/** Parses the phrase and chooses the indexed fields to search. Undefined for a blank phrase. */
export function planSearch(
  { visibility, limits }: Planning,
  node: GraphNode,
  connection: ConnectionMember<MemberPlan>[],
  { phrase: text, phraseMode, phraseFields, place }: RequestedNavigation,
): SearchPlan | undefined {
  if (phraseMode != null && !PHRASE_MODES.includes(phraseMode)) {
    const message = `Expected ${PHRASE_MODES.join(' or ')}, not ${quoted(phraseMode)}.`;
    throw errorAt('INVALID_QUERY', `${place}.phraseMode`, message);
  }
  if (!text) return undefined;
  const phrase = (phraseMode === 'forgiving' ? parseForgiving : parsePhrase)(text, limits);
  if (phrase.kind === 'blank') return undefined;

  if (!indexedNodeOf(node)) {
    const advice = node.readWith
      ? 'Use a filter.'
      : `Search a node that contains it, or configure graph/${node.resources.at(-1)}/search.`;
    throw errorAt(
      'NO_SEARCHABLE_FIELDS',
      `${place}.phrase`,
      `The node ${node.name} has no search index. ${advice}`,
    );
  }

  const searchable = searchableOf(visibility, node);
  const readable = searchable.filter(({ plan }) => plan);
  const listed = phraseFields == null ? undefined : [phraseFields].flat();
  const inScope = !listed
    ? within(selectedPaths(node, connection, ''), readable)
    : listed.includes('*')
      ? readable
      : listedSources(node, listed, searchable, `${place}.phraseFields`);
  if (inScope.length > 0)
    return { phrase, needsCurrentFormat: hasNewFolding(text), sources: inScope.map(({ plan }) => plan!) };

  const paths = readable.map(({ source }) => source.path);
  const hint = listed?.[0] === undefined ? '' : didYouMean(listed[0], paths);
  const advice = `Select an indexed field, or set phraseFields to "*" or to some of: ${paths.join(', ') || '(none)'}.`;
  const message = `No indexed field that you may read is in the phrase's scope.${hint} ${advice}`;
  throw errorAt('NO_SEARCHABLE_FIELDS', `${place}.phrase`, message, { searchableFields: paths });
}

function listedSources(
  node: GraphNode,
  listed: string[],
  searchable: Searchable[],
  place: string,
): Searchable[] {
  const found = listed.map((path) => within([spelledOut(node, path)], searchable));
  if (found.every((sources) => sources.length === 0)) return [];
  for (const [at, sources] of found.entries()) {
    if (sources.some(({ plan }) => plan)) continue;
    const [path, hidden] = [listed[at]!, sources[0]?.source];
    if (hidden)
      throw unreadableField(hidden.node, hidden.field.name, hidden.field.permissions[0]!, `${place}[${at}]`);
    const hint = didYouMean(
      path,
      searchable.flatMap(({ plan }) => plan?.source.path ?? []),
    );
    throw errorAt(
      'UNKNOWN_FIELD',
      `${place}[${at}]`,
      `${quoted(path)} is not an indexed field of ${node.name}.${hint}`,
    );
  }
  return searchable.filter((each) => each.plan && found.some((sources) => sources.includes(each)));
}

/** A path includes everything under it: `invoiceAddress` includes `invoiceAddress.city`. */
function within(paths: string[], searchable: Searchable[]): Searchable[] {
  return searchable.filter(({ path }) =>
    paths.some((given) => path === given || path.startsWith(`${given}.`)),
  );
}

function selectedPaths(
  node: GraphNode,
  connection: ConnectionMember<MemberPlan>[],
  prefix: string,
): string[] {
  const definedOver = (dynamicKey?: string) =>
    [...node.fields.values()]
      .filter(({ custom, jsonKey }) => custom && (dynamicKey === undefined || jsonKey === dynamicKey))
      .map(({ name }) => prefix + name);
  const pathsOf = (member: MemberPlan): string[] => {
    switch (member.kind) {
      case 'field':
        return member.field.type === 'dynamic' ? definedOver() : [prefix + member.field.name];
      case 'dynamicValue':
        return definedOver(member.dynamicKey);
      case 'dynamicSubset':
        return definedOver();
      case 'object':
        return member.members.flatMap(pathsOf);
      case 'navigation':
        return selectedPaths(member.node, member.connection, `${prefix}${longName(member.edge!)}.`);
      default:
        return [];
    }
  };
  return connection.flatMap((member) => (member.kind === 'nodes' ? member.members.flatMap(pathsOf) : []));
}

const longName = (edge: Edge) => edge.shortcutFor?.join('.') ?? edge.name;

function spelledOut(node: GraphNode, path: string): string {
  let from: GraphNode | undefined = node;
  const steps = path.split('.').map((name) => {
    const edge: Edge | undefined = from?.edges.get(name);
    from = edge?.target;
    return edge ? longName(edge) : name;
  });
  return steps.join('.');
}

const known = new WeakMap<Visibility, Map<GraphNode, Searchable[]>>();

function searchableOf(visibility: Visibility, node: GraphNode): Searchable[] {
  const byNode = known.get(visibility) ?? new Map<GraphNode, Searchable[]>();
  known.set(visibility, byNode);
  const searchable =
    byNode.get(node) ??
    searchSourcesOf(node).map((source) => ({
      path: spelledOut(node, source.path),
      source,
      plan: planSource(visibility, node, source),
    }));
  byNode.set(node, searchable);
  return searchable;
}

function planSource(visibility: Visibility, root: GraphNode, source: SearchSource): SourcePlan | undefined {
  const steps: SourcePlan['steps'] = [];
  let node = root;
  for (let rest = source.edges; rest.length > 0;) {
    // A caller who reaches the lines through the order's shortcut needs no grant on deliveries.
    const names = rest.map(({ name }) => name);
    const shortcut = [...node.edges.values()].find(({ shortcutFor }) =>
      shortcutFor?.every((name, at) => name === names[at]),
    );
    const edge = shortcut ?? rest[0]!;
    if (!visibility.mayFollow(node, edge)) return undefined;
    steps.push({ edge, ...visibility.along(node, edge) });
    rest = rest.slice(shortcut?.shortcutFor?.length ?? 1);
    node = edge.target;
  }
  const readable = visibility.field(node, source.field);
  return readable === NEVER ? undefined : { source, steps, readable };
}
