/** What the panel beside the editor shows: the model for JSON, the schema for GraphQL. */
export interface Outline {
  root: string;
  types: ReadonlyMap<string, Member[]>;
}

export interface Member {
  name: string;
  type: string;
  /** The type to open from here, if it has members. */
  target?: string;
  notes: string[];
  parameters?: { name: string; type: string; description: string | null }[];
}
