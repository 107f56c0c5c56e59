import { Access, forbidden, type AttributeTest, type Rights } from '#access';
import { ApiError, snakeCase, UUID_PATTERN, type ParsedActorMessage } from '#contracts';
import type { GraphNode, Model } from '#graph-model';
import { ALWAYS, attributeCondition, holdsOn, Visibility, type StoredNode } from '#visibility';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import { commandsOf } from '../request/actor-request.js';
import { ActorNodes } from './actor-nodes.js';

/** The names by which a grant can refer to an actor. */
export interface ActorNames {
  /** As the caller wrote it. Refusals show only this name, so they reveal no id or number. */
  reference: string;
  id: string;
  number: string | null | undefined;
}

/** The resource and the permission that `erase` needs beside the right to the actor. */
export const ERASURE: [string[], string[]] = [['erasure'], ['run']];

const erases = (messages: ParsedActorMessage[]) => messages.some(({ type }) => type === 'erase');

/** Checks `actors/TYPE/ID:MESSAGE:COMMAND` for one caller and one type of actor. */
export class ActorPermissions {
  private readonly access: Access;
  private readonly hasAttributeGrants: boolean;

  constructor(
    private readonly caller: Rights,
    private readonly kind: ActorKind,
  ) {
    this.access = new Access(caller);
    this.hasAttributeGrants = caller.grants.some((grant) => grant.attributeKeys?.length);
  }

  get runsErasures(): boolean {
    return this.access.allows(...ERASURE);
  }

  /** Refuses a caller with no grant on this actor type, before the request's body is parsed. */
  demandSomeGrant(): void {
    const collection = ['actors', this.kind.type];
    const grants = [...this.access.grantsOn(collection, []), ...this.access.subPermissionsOn(collection, [])];
    if (grants.length === 0) throw forbidden(collection, []);
  }

  demand(names: ActorNames, messages: ParsedActorMessage[], meets?: AttributeTest): void {
    const missing = this.firstMissing(names, messages, meets);
    if (missing) throw this.refusal(this.resourceOf(names.reference), missing);
    if (erases(messages)) this.access.demand(...ERASURE);
  }

  allows(names: ActorNames, messages: ParsedActorMessage[], meets?: AttributeTest): boolean {
    return (
      this.firstMissing(names, messages, meets) === undefined && (this.runsErasures || !erases(messages))
    );
  }

  /** Whether one permission, such as `applyCommands:addTag`, is held on the actor. */
  holds(
    { reference, id, number }: ActorNames,
    permission: readonly string[],
    meets?: AttributeTest,
  ): boolean {
    // A number in the form of a UUID must not draw on a grant for the actor that has that id.
    const names = [id, ...[reference, number ?? id].filter((name) => !UUID_PATTERN.test(name))];
    return names.some((name) => this.access.allows(this.resourceOf(name), permission, meets));
  }

  /** Returns a test of attributes against the present state. Later changes to `state` do not affect it. */
  attributesOf(state: ActorState, id: string, model: Model): AttributeTest {
    if (!this.hasAttributeGrants) return () => false;
    const nodes = new ActorNodes(model, this.kind, id, state);
    // Spreading runs the lazy `row` getter now, before the state can change.
    return attributeTestOf({ ...nodes.actor }, nodes.partsWith(Object.keys(this.caller.attributes)));
  }

  /** The test for a missing actor: only an attribute that holds for every actor of the type passes. */
  attributesOfAny(model: Model): AttributeTest {
    return (attribute) => attributeCondition(model.nodes.get(this.kind.type)!, attribute) === ALWAYS;
  }

  visibilityIn(model: Model): Visibility {
    return Visibility.of(model, this.caller);
  }

  /** Whether the caller may send any message to `actor`. `node` is that actor or one of its parts. */
  writesTo(actor: StoredNode, node: StoredNode): boolean {
    const type = actor.node.resources.at(-1)!;
    const number = actor.row[`${snakeCase(type)}_number`];
    const names = [
      actor.row.id as string,
      ...(typeof number === 'string' && !UUID_PATTERN.test(number) ? [number] : []),
    ];
    return names.some((name) => this.allowsSome([type, name], attributeTestOf(actor, [node])));
  }

  writesToEvery(node: GraphNode): boolean {
    return this.allowsSome([node.resources.at(-1)!], () => false);
  }

  /** For a caller limited by attributes, `create` does not count: it gives no access to others' actors. */
  private allowsSome(resource: string[], meets: AttributeTest): boolean {
    return this.access.allowsSome(
      ['actors', ...resource],
      meets,
      this.hasAttributeGrants ? 'create' : undefined,
    );
  }

  private firstMissing(names: ActorNames, messages: ParsedActorMessage[], meets?: AttributeTest) {
    for (const message of messages) {
      const commands = [...new Set(commandsOf(message).map((command) => command.type))];
      const permissions =
        commands.length > 0 ? commands.map((type) => [message.type, type]) : [[message.type]];
      const missing = permissions.find((permission) => !this.holds(names, permission, meets));
      if (missing) return missing;
    }
    return undefined;
  }

  private resourceOf(name: string): string[] {
    return ['actors', this.kind.type, name];
  }

  /** The error must be the same whether or not the actor exists. */
  private refusal(resource: string[], permission: string[]): ApiError {
    const refusal = forbidden(resource, permission);
    if (!this.access.allows(resource, permission, () => true)) return refusal;
    const reason = 'Your grant is limited by an attribute, which must fit both before and after the change';
    return new ApiError('FORBIDDEN', `${refusal.message}. ${reason}`, refusal.details);
  }
}

/** An optional attribute restricts every node that has its field, so such parts are tested too. */
function attributeTestOf(actor: StoredNode, parts: StoredNode[]): AttributeTest {
  return (attribute) => {
    const confined = attribute.isOptional ? parts.filter(({ node }) => node.fields.has(attribute.key)) : [];
    return [actor, ...confined].every((each) => holdsOn(each, attributeCondition(each.node, attribute)));
  };
}
