import type { Connection, Navigation, PhraseMatch } from '#contracts';
import type { JsonValue } from '#json';
import type { AggregateQuery, AggregatesOf } from './aggregate-types.js';
import type { Flatten, Lookup, TargetOf } from './node-lookup.js';
import type { BuiltInEdges, BuiltInSets, NodeFields, Sets } from './nodes.js';

/** A navigation whose lists may be constant, so that the type of its result can be inferred. */
export interface Query extends Omit<Navigation, 'node' | 'phraseFields' | 'aggregates'> {
  aggregates?: Readonly<Record<string, AggregateQuery>> | null;
  phraseFields?: string | readonly string[] | null;
  node?: { fields?: readonly string[] | null; navigate?: readonly Query[] | null } | null;
}

/** The answer to a list of root navigations. */
export type GraphResult<Queries extends readonly Query[]> = {
  [Root in Queries[number] as KeyOf<Root>]: ConnectionOf<Root>;
};

/** A node of a root navigation. */
export type NodeOf<Root extends Query> = Selected<SetNode<Root>, Root>;

/** A node of the feed, which always has its id. */
export type FeedNodeOf<Root extends Query> =
  SetNode<Root> extends keyof BuiltInEdges
    ? NodeOf<Root> & Record<`${SetNode<Root>}Id`, string>
    : NodeOf<Root> & Record<string, unknown>;

/** The answer to one root navigation. */
export type ConnectionOf<Root extends Query> = Connected<SetNode<Root>, Root>;

type SetNode<Root extends Query> = Lookup<Sets, Root['edge'], Lookup<BuiltInSets, Root['edge']>>;

type Connected<Node, Step extends Query> = Step extends { aggregates: infer Asked extends object }
  ? Flatten<Omit<Connection<Selected<Node, Step>>, 'aggregates'> & { aggregates: AggregatesOf<Node, Asked> }>
  : Connection<Selected<Node, Step>>;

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
  ? Connected<Node, Step>
  : Target extends string
    ? Selected<Target, Step> | null
    : Connected<undefined, Step> | Selected<undefined, Step> | null;
