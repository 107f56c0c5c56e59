import type { BuiltInEdges, NodeEdges } from './nodes.js';

export type Lookup<Table, Key, Otherwise = undefined> = Key extends keyof Table ? Table[Key] : Otherwise;

export type Flatten<Type> = { [Key in keyof Type]: Type[Key] };

/** The name of the node that an edge leads to, in brackets where it leads to many. */
export type TargetOf<Node, Edge> = Lookup<
  Lookup<NodeEdges, Node>,
  Edge,
  Lookup<Lookup<BuiltInEdges, Node>, Edge>
>;
