import { parseJson } from '#json';
import type { Aggregate, CommitContext, DomainEvent } from './aggregate.js';
import { now, tick } from './clock.js';
import type { Commit } from './history.js';
import { imageOf, type RowImage } from './row-changes.js';

/** One aggregate inside a transaction. Appended events form one commit, unless `endCommit` starts another. */
export class Stream<State, Event extends DomainEvent> {
  readonly appended: Event[] = [];
  private readonly endedCommits: Commit<Event>[] = [];
  private endedEvents = 0;
  private pending?: CommitContext;
  private storedRows?: RowImage;

  constructor(
    readonly aggregate: Aggregate<State, Event>,
    readonly id: string,
    public state: State,
    /** The number of commits before this transaction; 0 for a stream that does not exist yet. */
    readonly storedVersion: number,
    private readonly commitsUntilSnapshot: number,
    private readonly identityId: string | null,
  ) {}

  get version(): number {
    return this.storedVersion + this.endedCommits.length + (this.hasOpenCommit ? 1 : 0);
  }

  get hasOpenCommit(): boolean {
    return this.appended.length > this.endedEvents;
  }

  get isSnapshotDue(): boolean {
    return this.version - this.storedVersion >= this.commitsUntilSnapshot;
  }

  /** The commits that are not stored yet, oldest first. */
  get newCommits(): Commit<Event>[] {
    return this.hasOpenCommit ? [...this.endedCommits, this.openCommit()] : [...this.endedCommits];
  }

  /** The commit that is being made. Its time is taken on first use, and so after the stream was locked. */
  get commit(): CommitContext {
    const { id: streamId, identityId } = this;
    const version = this.storedVersion + this.endedCommits.length + 1;
    return (this.pending ??= { streamId, version, at: now(), identityId });
  }

  /** Puts later events in a new commit, so that the current version number stays tied to the current state. */
  endCommit(): void {
    if (!this.hasOpenCommit) return;
    this.endedCommits.push(this.openCommit());
    this.endedEvents = this.appended.length;
    this.pending = undefined;
  }

  append(...events: Event[]): void {
    for (const event of events) this.apply(event, this.commit);
  }

  /** Appends an event that looks back, given the state that `EventTransaction.stateAt` read for it. */
  appendLookingBack(event: Event, pastState: State): void {
    this.apply(event, { ...this.commit, pastState });
  }

  /** Returns the function that takes back whatever is appended from here on, within one commit. */
  savepoint(): () => void {
    const [state, length] = [JSON.stringify(this.state), this.appended.length];
    return () => {
      this.state = parseJson(state) as State;
      this.appended.length = length;
    };
  }

  /** Call it only once. It releases the old rows, so that they do not stay in memory while the stream is stored. */
  takeRowsBeforeAndAfter(): [RowImage, RowImage] {
    const [before, after] = [this.storedRows, this.currentRows()];
    this.storedRows = undefined;
    return [before ?? after, after];
  }

  private openCommit(): Commit<Event> {
    return { ...this.commit, events: this.appended.slice(this.endedEvents) };
  }

  private apply(event: Event, commit: CommitContext): void {
    this.storedRows ??= this.currentRows();
    this.state = this.aggregate.evolve(this.state, event, commit);
    this.appended.push(event);
    tick();
  }

  private currentRows(): RowImage {
    return imageOf(this.aggregate.rows(this.state, this.id));
  }
}
