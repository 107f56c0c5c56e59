import { z } from 'zod';

/** `count` is a number that is always a small integer. `digits` is text that holds only digits. */
type FieldType =
  'text' | 'digits' | 'uuid' | 'number' | 'count' | 'boolean' | 'instant' | '[text]' | 'address' | 'dynamic';

/** A type, with `?` where the field may be null, or the members of an enum. */
export type FieldDeclaration = FieldType | `${FieldType}?` | readonly string[];

/** The schema of a command or a message. */
export type Typed = z.ZodObject<{ type: z.ZodLiteral<string> }>;

/** All that is said of a built-in node. Its table, edges, search, contracts and types follow from this. */
export interface NodeDeclaration {
  /** The plural. In snake case, it is also the name of the table. */
  set: string;
  /** Every node also has `NAMEId`, `createdAt` and `lastModified`. A field's column is its name in snake case. */
  fields: Record<string, FieldDeclaration>;
  /** The numbers that are money, in the `currencyCode` of this node or else of its owner. */
  amounts?: readonly string[];
  /**
   * The nodes that this one is a part of, each in a column `OWNER_id`. Where several are actors, a part belongs
   * to one of them, and has null for the others.
   */
  partOf?: readonly string[];
  /** Nodes with edges to many in both directions, kept in a table such as `order_payments`. */
  linksTo?: readonly string[];
  /** Actors whose number this node holds, each with the field that holds it. */
  refersTo?: Record<string, string>;
  /**
   * Indexes for everyday filters and orderings, each as its fields, or as a field and an owner. They are built beside a running store, so one can be
   * added without a migration.
   */
  indexes?: readonly (readonly string[])[];
  /** The default search configuration. */
  search?: {
    fields: Record<string, 'text' | 'keyword'>;
    /** The owners whose searches also look in these fields. */
    foundFrom?: readonly string[];
    /** False if the node needs no index of its own. */
    standalone?: false;
  };
  /**
   * Personal data. An actor that lists some takes the message `erase`, which removes them from it and its parts, and
   * needs the field `erasedAt`. Any other node's deletion erases them from the change log.
   */
  erases?: readonly string[];
  /** Reading the node needs `RESOURCE:read`, and no grant on `graph` covers it. It can have no search index. */
  readWith?: string;
  /** What `ordna find` shows of it. */
  listColumns?: readonly string[];
  /**
   * Makes the node an actor, which needs the field `NAMENumber`. The fields `dynamic`, `tags` and `channelKey` each
   * bring the commands that set them.
   */
  actor?: { numberPrefix: string; create: z.ZodRawShape; messages?: readonly Typed[] };
  /** A part's commands are sent to its actor. */
  commands?: readonly Typed[];
  /**
   * Marks what is newer than the first release: the whole node, or these fields. A store may have given such a name
   * to a definition of its own, which then keeps it.
   */
  yields?: true | readonly string[];
}

type FieldNames<Node extends NodeDeclaration> = readonly (keyof Node['fields'])[];

export const declareNode = <const Node extends NodeDeclaration>(
  node: Node & { listColumns?: FieldNames<Node>; amounts?: FieldNames<Node>; erases?: FieldNames<Node> },
): Node => node;

export const command = <const Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), ...shape });

export const message = <const Type extends string, Body extends z.ZodType>(type: Type, body: Body) =>
  z.strictObject({ type: z.literal(type), body });

export const noBody = z.strictObject({}).nullish();

export const snakeCase = (name: string) => name.replace(/[A-Z]/g, '_$&').toLowerCase();
