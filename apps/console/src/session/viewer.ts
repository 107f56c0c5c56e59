import { Access, aceOf, holdsAtLeast, type AttributeTest, type Rights } from '#access';
import type { GraphMeta, Me } from '#client';
import { createContext, use } from 'react';

/** Who is signed in, and what the console should offer them. The server enforces access on its own. */
export class Viewer {
  private readonly rights: Rights;
  private readonly access: Access;

  constructor(
    readonly me: Me,
    readonly meta: GraphMeta,
  ) {
    this.rights = { grants: me.effectiveAcl.entries, attributes: me.accessAttributes };
    this.access = new Access(this.rights);
  }

  may(resource: readonly string[], permission: string, meets?: AttributeTest): boolean {
    return this.access.allows(resource, permission.split(':'), meets);
  }

  /** Whether the permission is held on the resource or on anything under it. */
  mayWithin(resource: readonly string[], permission: string): boolean {
    return this.rights.grants.some((grant) =>
      this.may([...resource, ...aceOf(grant).resource.slice(resource.length)], permission),
    );
  }

  /** Whether the permission is held on some of a collection, under whatever attributes. */
  mayOnSome(collection: readonly string[], permission: string): boolean {
    return this.access.grantsOn(collection, permission.split(':')).length > 0;
  }

  /** Whether the graph shows the viewer only nodes that meet this attribute. */
  isConfinedBy(node: string, attribute: string): boolean {
    return this.access
      .grantsOn(['graph', node], ['query'])
      .every(({ attributes }) => attributes.some(({ key }) => key === attribute));
  }

  /** Whether the viewer holds all these rights, as is needed to grant them or to change their holder. */
  holds(grants: Rights['grants'], attributes: Rights['attributes'] = {}): boolean {
    return holdsAtLeast(this.rights, { grants, attributes });
  }

  reads(node: string, field: string): boolean {
    return Object.hasOwn(this.meta.nodes[node]?.fields ?? {}, field);
  }

  /** Those of the fields that a query may select. */
  readable<Field extends string>(node: string, fields: readonly Field[]): Field[] {
    return fields.filter((field) => this.reads(node, field));
  }

  /** Leaves out dotted names, since selecting an address or `dynamic` already gives its readable keys. */
  wholeFields(node: string): string[] {
    return Object.keys(this.meta.nodes[node]?.fields ?? {}).filter((field) => !field.includes('.'));
  }

  /** A store may have given an edge's name to one of its own, so the target is tested too. */
  follows(node: string, edge: string, target: string): boolean {
    return this.meta.nodes[node]?.edges[edge]?.node === target;
  }
}

export const ViewerContext = createContext<Viewer | undefined>(undefined);

export const useViewer = () => use(ViewerContext)!;
