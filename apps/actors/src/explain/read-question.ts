import { Access, type AttributeTest, type Rights } from '#access';
import { ACTOR_TYPES, ApiError, didYouMean, errorAt, quoted, UUID_PATTERN, type ActorType } from '#contracts';
import type { EventTransaction } from '#event-store';
import type { GraphNode } from '#graph-model';
import { conditionOf, grantedRule, holdsOn, narrowsNothingOf, NEVER, type StoredNode } from '#visibility';
import { ActorPermissions, ERASURE } from '../access/actor-permissions.js';
import { ACTOR_KINDS } from '../actor-kinds.js';
import { actorAggregate } from '../actor/actor-aggregate.js';
import { allowsKey, parseKey } from '../registry/registry-keys.js';
import { noSuchNode, type AskerView } from './asker-view.js';
import type { Need, Question } from './question.js';

const aceText = (resource: readonly string[], permission: readonly string[]) =>
  [resource.join('/'), ...permission].join(':');

const plainNeed = (resource: string[], permission: string[], meets?: AttributeTest): Need => ({
  ace: aceText(resource, permission),
  isMetBy: (rights) => new Access(rights).allows(resource, permission, meets),
});

/** Each kind of resource is decided by the code that decides real requests to it. */
export async function readQuestion(
  transaction: EventTransaction,
  asker: AskerView,
  resourceText: string,
  permissionText: string,
): Promise<Question> {
  const resource = resourceText.replace(/^\/?(resources\/)?|\/$/g, '').split('/');
  const permission = permissionText === '*' ? [] : permissionText.split(':');
  const [root, name, ...rest] = resource;
  // A number may hold a slash.
  const reference = rest.length > 0 && rest.join('/') !== '*' ? rest.join('/') : undefined;
  const { nodes } = transaction.model;

  if (root === 'graph' && name !== undefined && name !== '*') {
    const node = nodes.get(name);
    if (!node)
      throw errorAt(
        '$.resource',
        `There is no node ${quoted(name)}.${didYouMean(name, asker.nodeNames())}`,
        'UNKNOWN_NODE',
      );
    if (permission[0] === 'query' || permission[0] === 'field')
      return ofGraph(asker, node, reference, permission);
    if (permission[0] === 'reindex')
      return { needs: [plainNeed([root, name], permission, narrowsNothingOf(node))] };
  }
  if (root === 'actors' && name !== undefined && name !== '*') {
    const type = ACTOR_TYPES.find((each) => each === name);
    if (!type)
      throw new ApiError(
        'NOT_FOUND',
        `There is no actor type ${quoted(name)}.${didYouMean(name, ACTOR_TYPES)}`,
      );
    const question = await ofActor(transaction, asker, type, reference, permission);
    return permission[0] === 'erase'
      ? { ...question, needs: [...question.needs, plainNeed(...ERASURE)] }
      : question;
  }
  const readWith = nodes.values().find((node) => node.readWith === root);
  if (readWith && permissionText === 'read' && !reference) return ofGraph(asker, readWith, name, ['query']);
  if (root === 'registry' && name && (permissionText === 'read' || permissionText === 'write')) {
    const key = parseKey(resource.slice(1).join('/'));
    const isMetBy = (rights: Rights) => allowsKey(new Access(rights), key, permissionText);
    return { needs: [{ ace: aceText(resource, permission), isMetBy }] };
  }
  const withIds =
    root === 'iam' ? resource.map((each) => (UUID_PATTERN.test(each) ? each.toLowerCase() : each)) : resource;
  return { needs: [plainNeed(withIds, permission)] };
}

async function ofGraph(
  asker: AskerView,
  node: GraphNode,
  reference: string | undefined,
  permission: string[],
): Promise<Question> {
  const stored = reference === undefined ? undefined : await asker.find(node, reference);
  const need = (shown: string[], permissions: readonly (readonly string[])[]): Need => ({
    ace: node.readWith ? aceText([node.readWith], ['read']) : aceText(['graph', node.name], shown),
    isMetBy(rights) {
      const condition = conditionOf(node, grantedRule(new Access(rights), node, permissions));
      return stored ? holdsOn(stored, condition) : condition !== NEVER;
    },
  });
  const needs = [need(['query'], [['query']])];
  if (permission[0] === 'field') {
    const path = permission.slice(1);
    const ways = node.fields.get(path.join('.'))?.permissions ?? [path];
    needs.push(
      need(
        permission,
        ways.map((way) => ['field', ...way]),
      ),
    );
  }
  return { needs, ...aboutNode(asker, stored) };
}

async function ofActor(
  transaction: EventTransaction,
  asker: AskerView,
  type: ActorType,
  reference: string | undefined,
  permission: string[],
): Promise<Question> {
  const [kind, { model }] = [ACTOR_KINDS[type], transaction];
  const ace = aceText(['actors', type], permission);
  if (reference === undefined)
    return {
      needs: [
        { ace, isMetBy: (rights) => new Access(rights).grantsOn(['actors', type], permission).length > 0 },
      ],
      isAboutSome: true,
    };
  if (permission[0] === 'create') {
    const names = { reference, id: reference, number: undefined };
    const isMetBy = (rights: Rights) =>
      new ActorPermissions(rights, kind).holds(names, permission, () => true);
    return { needs: [{ ace, isMetBy }], isAboutSome: true };
  }

  const stored = await asker.find(model.nodes.get(type)!, reference);
  const id = stored.row.id as string;
  const { state } = await transaction.load(actorAggregate(kind), id);
  if (!state) throw noSuchNode(stored.node, reference);
  const isMetBy = (rights: Rights) => {
    const permissions = new ActorPermissions(rights, kind);
    return permissions.holds(
      { reference, id, number: state.number },
      permission,
      permissions.attributesOf(state, id, model),
    );
  };
  return { needs: [{ ace, isMetBy }], ...aboutNode(asker, stored) };
}

function aboutNode(asker: AskerView, stored: StoredNode | undefined): Omit<Question, 'needs'> {
  return stored ? { valuesOf: (key) => asker.valuesOf(stored, key) } : { isAboutSome: true };
}
