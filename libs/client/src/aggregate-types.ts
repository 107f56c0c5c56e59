import type { Aggregate, Group, Groups, GroupValue, Listed, Measure, Nodes } from '#contracts';
import type { ExactNumber } from '#json';
import type { Flatten, Lookup, TargetOf } from './node-lookup.js';
import type { NodeFields } from './nodes.js';

/** An aggregate whose lists may be constant, so that the type of its groups can be inferred. */
export type AggregateQuery = Pick<Aggregate, 'orderBy' | 'limit'> & {
  [List in Measure | 'by']?: readonly string[] | null;
};

export type AggregatesOf<Node, Asked> = {
  -readonly [Name in keyof Asked]: Groups<GroupOf<Node, Asked[Name]>>;
};

type PathsIn<Asked, List> = List extends keyof Asked
  ? Extract<Asked[List], readonly string[]>[number]
  : never;

/** Lists that are built at run time have no literal types, so their groups are untyped. */
type GroupOf<Node, Asked> =
  string extends PathsIn<Asked, Measure | 'by'>
    ? Group
    : Flatten<
        { key: KeyOf<Node, Asked>; count: number } & {
          [List in Measure as [PathsIn<Asked, List>] extends [never] ? never : List]: {
            [Path in PathsIn<Asked, List>]: Measured<List, ValueAt<Node, Path>>;
          };
        }
      >;

type KeyOf<Node, Asked> = {
  [Path in PathsIn<Asked, 'by'> | CurrencyKey<Node, PathsIn<Asked, Measure>>]: Path extends 'currencyCode'
    ? string | null
    : ValueAt<Node, Path> | null;
};

type Measured<List, Value> = List extends 'distinct'
  ? number
  : (List extends 'sum' | 'avg' ? ExactNumber : Value) | null;

/** After a field, a dot leads to a part of an address or to a period, and both are text. */
type ValueAt<Node, Path> = Path extends `${infer Head}.${infer Rest}`
  ? TargetOf<Node, Head> extends string
    ? ValueAt<TargetOf<Node, Head>, Rest>
    : Head extends keyof Lookup<NodeFields, Node>
      ? string
      : GroupValue
  : MemberOf<Lookup<Lookup<NodeFields, Node>, Path, GroupValue>>;

type MemberOf<Value> = Value extends readonly (infer Member)[] ? Member : Value;

type CurrencyKey<Node, Path> = Path extends `${infer Head}.${infer Rest}`
  ? CurrencyKey<TargetOf<Node, Head>, Rest>
  : Path extends Listed<Lookup<Nodes, Node>, 'amounts'>
    ? 'currencyCode'
    : never;
