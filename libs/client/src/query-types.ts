import type { Connection, Navigation, PhraseMatch } from '#contracts';
import type { JsonValue } from '#json';
import type { BuiltInEdges, BuiltInSets, NodeEdges, NodeFields, Sets } from './nodes.js';

/** A navigation whose lists may be constant, so that the type of its result can be inferred. */
export interface Query extends Omit<Navigation, 'node' | 'phraseFields'> {
  phraseFields?: string | readonly string[] | null;
  node?: { fields?: readonly string[] | null; navigate?: readonly Query[] | null } | null;
}

/** The answer to a list of root navigations. */
export type GraphResult<Queries extends readonly Query[]> = {
  [Root in Queries[number] as KeyOf<Root>]: Connection<NodeOf<Root>>;
};

/** A node of a root navigation. */
export type NodeOf<Root extends Query> = Selected<
  Lookup<Sets, Root['edge'], Lookup<BuiltInSets, Root['edge']>>,
  Root
>;

type Lookup<Table, Key, Otherwise = undefined> = Key extends keyof Table ? Table[Key] : Otherwise;
type Flatten<Type> = { [Key in keyof Type]: Type[Key] };

type TargetOf<Node, Edge> = Lookup<Lookup<NodeEdges, Node>, Edge, Lookup<Lookup<BuiltInEdges, Node>, Edge>>;

type KeyOf<Step extends Query> = Step extends { alias: infer Alias extends string } ? Alias : Step['edge'];

type FieldsOf<Step> = Step extends { node: { fields: readonly (infer Field extends string)[] } }
  ? Field
  : never;

type StepsOf<Step> = Step extends { node: { navigate: readonly (infer Next extends Query)[] } }
  ? Next
  : never;

/** A query built at run time has no literal types, so its result is untyped. */
type Selected<Node, Step extends Query> = string extends Step['edge'] | FieldsOf<Step>
  ? Record<string, unknown>
  : Flatten<
      { [Field in FieldsOf<Step> as HeadOf<Field>]: ValueOf<Node, HeadOf<Field>, FieldsOf<Step>> } & {
        [Next in StepsOf<Step> as KeyOf<Next>]: Followed<TargetOf<Node, Next['edge']>, Next>;
      }
    >;

type HeadOf<Field> = Field extends `${infer Head}->${string}`
  ? Head
  : Field extends `${infer Head}.${string}`
    ? Head
    : Field;

type PartOf<Head extends string, Field> = Field extends `${Head}->'${infer Key}'` | `${Head}.${infer Key}`
  ? Key
  : never;

type ValueOf<Node, Head extends string, Fields> = Head extends 'phraseMatches'
  ? PhraseMatch[]
  : Head extends Fields
    ? Lookup<Lookup<NodeFields, Node>, Head, JsonValue>
    : Head extends 'dynamic'
      ? Record<PartOf<Head, Fields>, JsonValue>
      : Record<PartOf<Head, Fields>, string | null> | null;

type Followed<Target, Step extends Query> = Target extends [infer Node]
  ? Connection<Selected<Node, Step>>
  : Target extends string
    ? Selected<Target, Step> | null
    : Connection<Selected<undefined, Step>> | Selected<undefined, Step> | null;
