import { ApiError } from '#contracts';
import { aceOf, coversPath, readAttributeKey, type Ace } from './ace.js';
import { attributeValues, type Rights } from './rights.js';

type Path = readonly string[];

export interface AttributeCondition {
  key: string;
  /** The node's field of that name must hold one of them. Only an optional attribute can have none. */
  values: readonly string[];
  /** A node that has no such field meets it. */
  isOptional: boolean;
}

/** One way for a node to be covered: all that is given here must hold. With nothing given, every node is. */
export interface NodeGrant {
  id?: string;
  attributes: AttributeCondition[];
}

/** Says whether the node at hand meets a condition. It must answer no for a value that is missing or null. */
export type AttributeTest = (condition: AttributeCondition) => boolean;

/** The only evaluator of ACEs. */
export class Access {
  private readonly aces: readonly Ace[];

  constructor(private readonly caller: Rights) {
    this.aces = caller.grants.map(aceOf);
  }

  /** Without `meets`, an attribute ACE grants nothing. */
  allows(resource: Path, permission: Path, meets: AttributeTest = () => false): boolean {
    return this.aces.some(
      (ace) =>
        coversPath(ace.resource, resource) &&
        coversPath(ace.permission, permission) &&
        this.conditionsOf(ace)?.every(meets),
    );
  }

  demand(resource: Path, permission: Path, meets?: AttributeTest): void {
    if (!this.allows(resource, permission, meets)) throw forbidden(resource, permission);
  }

  /** Whether any permission at all is held on the resource, leaving out those under `except`. */
  allowsSome(resource: Path, meets: AttributeTest, except?: string): boolean {
    return this.aces.some(
      (ace) =>
        coversPath(ace.resource, resource) &&
        (except === undefined || ace.permission[0] !== except) &&
        this.conditionsOf(ace)?.every(meets),
    );
  }

  /** The grants of a permission on the members of a collection such as `graph/order`. Any one suffices. */
  grantsOn(collection: Path, permission: Path): NodeGrant[] {
    const grants: NodeGrant[] = [];
    for (const ace of this.acesOn(collection)) {
      if (!coversPath(ace.permission, permission)) continue;
      const attributes = this.conditionsOf(ace);
      if (attributes) grants.push({ id: ace.resource[collection.length]?.toLowerCase(), attributes });
    }
    return grants;
  }

  /** The sub-permissions directly under `permission` that some ACE on the collection names. */
  subPermissionsOn(collection: Path, permission: Path): string[] {
    const named = this.acesOn(collection)
      .filter((ace) => coversPath(ace.permission.slice(0, permission.length), permission))
      .map((ace) => ace.permission.slice(permission.length).join(':'));
    return [...new Set(named)].filter(Boolean);
  }

  private acesOn(collection: Path): Ace[] {
    return this.aces.filter(
      ({ resource }) =>
        resource.length <= collection.length + 1 &&
        coversPath(resource.slice(0, collection.length), collection),
    );
  }

  /** Undefined where the identity lacks an attribute that is not optional, so that the ACE grants nothing. */
  private conditionsOf(ace: Ace): AttributeCondition[] | undefined {
    const conditions = ace.attributeKeys
      .map(readAttributeKey)
      .map((attribute) => ({ ...attribute, values: attributeValues(this.caller, attribute.key) }));
    return conditions.every(({ values, isOptional }) => isOptional || values.length > 0)
      ? conditions
      : undefined;
  }
}

export function forbidden(resource: Path, permission: Path): ApiError {
  const ace = [resource.join('/'), ...permission].join(':');
  return new ApiError('FORBIDDEN', `This needs the permission ${ace}`, { required: ace });
}
