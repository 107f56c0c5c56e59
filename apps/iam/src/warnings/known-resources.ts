import { ACTOR_COMMANDS, ACTOR_MESSAGES, ACTOR_TYPES, type ActorType } from '#contracts';
import type { GraphNode, Model } from '#graph-model';

/** In a pattern, these match a UUID, any one segment, and all remaining segments. */
export const ANY_ID = Symbol('an id');
export const ANY_NAME = Symbol('a name');
export const ANY_REST = Symbol('a key');

export type Pattern = readonly (string | typeof ANY_ID | typeof ANY_NAME | typeof ANY_REST)[];

export interface KnownResource {
  path: Pattern;
  permissions: Pattern[];
  /** The node types whose fields an ACE's attributes are tested against. */
  nodes: GraphNode[];
}

const plain = (path: Pattern, ...permissions: string[]): KnownResource => ({
  path,
  permissions: permissions.map((permission) => [permission]),
  nodes: [],
});

const FIXED = [
  plain(['registry', ANY_REST], 'read', 'write'),
  plain(['signals', ANY_REST], 'read', 'write'),
  plain(['sendings'], 'create'),
  plain(['webhooks', ANY_NAME], 'read', 'write'),
  plain(['replay'], 'run'),
  plain(['erasure'], 'run'),
  plain(['iam', 'principals', ANY_ID], 'read', 'write', 'delete'),
  plain(['iam', 'clients', ANY_ID], 'read', 'write', 'delete'),
  plain(['iam', 'roles'], 'read', 'write', 'delete'),
  plain(['iam', 'providers', ANY_NAME], 'read', 'write', 'delete'),
  plain(['iam', 'tokens'], 'introspect'),
];

/** Every resource that an ACE can name, with its permissions. */
export function knownResources({ nodes }: Model): KnownResource[] {
  const actors = ACTOR_TYPES.map((type) => ofActor(type, nodes.get(type)!));
  return [...[...nodes.values()].flatMap(ofNode), ...actors, ...FIXED];
}

function ofNode(node: GraphNode): KnownResource[] {
  if (node.readWith) return [{ ...plain([node.readWith, ANY_ID], 'read'), nodes: [node] }];
  const fields = [...node.fields.values()].map(({ type, permissions: [own = []] }): Pattern =>
    type === 'dynamic' ? ['field', ...own, ANY_REST] : ['field', ...own],
  );
  const permissions = [['query'], ['reindex'], ...fields];
  return node.resources.map((name) => ({ path: ['graph', name, ANY_ID], permissions, nodes: [node] }));
}

function ofActor(type: ActorType, node: GraphNode): KnownResource {
  const commands = ACTOR_COMMANDS[type].options.map(({ shape }) => shape.type.value);
  const messages = ACTOR_MESSAGES[type].options.map(({ shape }) => shape.type.value);
  const permissions = messages.flatMap((message): Pattern[] =>
    message === 'create' || message === 'applyCommands'
      ? commands.map((command) => [message, command])
      : [[message]],
  );
  return { path: ['actors', type, ANY_NAME], permissions, nodes: [node, ...node.heirs] };
}
