/** A domain fact. A released shape never changes: a new shape gets the next `v`. */
export interface DomainEvent {
  type: string;
  v: number;
}

export interface CommitContext {
  streamId: string;
  version: number;
  /** ISO-8601 in UTC, with microseconds. */
  at: string;
  identityId: string | null;
  /** Set if `looksBackTo` names a version for the event: a copy of the state at that version. */
  pastState?: unknown;
}

/** Values by column name. Text is cast to the column's type, so a decimal can be given as text. */
export type Row = Record<string, unknown>;

export interface ReadModelTable {
  name: string;
  /** Defaults to `id`. */
  key?: readonly string[];
  /** A unique column that writers check first. If two race for a value, the loser reruns and finds it taken. */
  unique?: { column: string; constraint: string };
  /** Some of its columns are written without events, so only the table knows a whole row. */
  hasOtherColumns?: boolean;
}

export interface Aggregate<State, Event extends DomainEvent> {
  streamType: string;
  /** Raise it when `State` changes shape, and older snapshots are ignored. */
  snapshotFormat: number;
  /** The state must be serializable as JSON. */
  initialState(): State;
  /** It may change `state` in place, as copying an order of thousands of lines per event would be slow. */
  evolve(state: State, event: Event, commit: CommitContext): State;
  /** For an event that "looks back", such as a rewind: the earlier version whose state `evolve` needs. */
  looksBackTo?(event: Event): number | undefined;
  /**
   * All the read-model rows of one stream. The store writes the difference between the rows before and after a
   * change. Every row of a table has the same columns; columns left out are never written.
   */
  rows(state: State, streamId: string): [ReadModelTable, Row[]][];
}
