import type { ExactNumber, JsonObject } from '#json';
import { NODES } from './all-nodes.js';
import { snakeCase, type NodeDeclaration } from './declaration.js';
import type { AddressChange } from './values.js';

export { ADJUSTMENT_KINDS, type AdjustmentKind } from './adjustment.js';
export { snakeCase, type FieldDeclaration, type NodeDeclaration } from './declaration.js';
export * from './values.js';
export * from './address-keys.js';

export type Nodes = typeof NODES;
export type NodeName = keyof Nodes;

export const NODE_NAMES = Object.keys(NODES) as NodeName[];
export const declarationOf = (name: NodeName): NodeDeclaration => NODES[name];
export const tableOf = (name: NodeName) => snakeCase(NODES[name].set);

/** The members of a list in a declaration, or `never` if the node has no such list. */
export type Listed<Declared, Key extends string> =
  Declared extends Record<Key, readonly (infer Member)[]> ? Member : never;

interface ValueTypes<Amount> {
  text: string;
  digits: string;
  uuid: string;
  instant: string;
  number: Amount;
  count: number;
  boolean: boolean;
  '[text]': string[];
  address: AddressChange;
  dynamic: JsonObject;
}

type ValueOf<Declared, Amount> = Declared extends readonly (infer Member)[]
  ? Member
  : Declared extends `${infer Type}?`
    ? ValueOf<Type, Amount> | null
    : ValueTypes<Amount>[Declared & keyof ValueTypes<Amount>];

type DeclaredValues<Name extends NodeName, Amount> = {
  -readonly [Field in keyof Nodes[Name]['fields']]: ValueOf<Nodes[Name]['fields'][Field], Amount>;
} & { createdAt: string; lastModified: string };

/** A node with all of its fields, as the graph gives it. */
export type FieldsOf<Name extends NodeName> = Record<`${Name}Id`, string> & DeclaredValues<Name, ExactNumber>;

export type SnakeCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : Name;

type Columns<Values> = { [Field in keyof Values as SnakeCase<Field>]: Values[Field] };

/** A node as a row of its table. A decimal may be given as text. */
export type RowOf<Name extends NodeName> = Columns<DeclaredValues<Name, ExactNumber | string>> &
  Record<'id' | `${SnakeCase<Listed<Nodes[Name], 'partOf'>> & string}_id`, string>;
