import type { Checkpoint } from '#contracts';
import { isJsonObject } from '#json';
import type { StoredNode, Visibility } from '#visibility';
import { LIFE_CYCLE_SOURCES } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import { ID, type EventSource, type ValueSource } from '../actor/event-sources.js';
import type { Secret } from '../actor/telling-refusal.js';
import { ActorNodes } from './actor-nodes.js';
import { keyOfTarget, type LinkTargets } from './link-targets.js';
import { NodeView } from './node-view.js';

type Event = Checkpoint['events'][number];

/** Removes from an actor's answers whatever a graph query would hide from the caller. */
export class ActorView {
  private readonly versions: ActorNodes[];
  private readonly actor: NodeView;
  private readonly parts = new Map<string, NodeView>();
  private readonly sources: Record<string, EventSource | undefined>;

  /** A value must be readable in each of the `states`, of which there is at least one. */
  constructor(
    private readonly visibility: Visibility,
    private readonly kind: ActorKind,
    id: string,
    private readonly states: readonly ActorState[],
  ) {
    this.versions = states.map((state) => new ActorNodes(visibility.model, kind, id, state));
    this.actor = this.viewOf(this.versions.map(({ actor }) => actor));
    this.sources = { ...LIFE_CYCLE_SOURCES, ...kind.eventSources };
  }

  readsNumber(): boolean {
    return this.actor.reads(`${this.kind.type}Number`);
  }

  reads({ field, part }: Secret): boolean {
    return (part ? this.part(part.table, part.id) : this.actor).reads(field);
  }

  /** Drops hidden events and values, but keeps every checkpoint so that paging and rewinding still work. */
  async history(checkpoints: Checkpoint[], targets: LinkTargets): Promise<Checkpoint[]> {
    const links = checkpoints.flatMap(({ events }) => events.flatMap((event) => this.linkOf(event) ?? []));
    const linked = await targets.lastKnown(links);
    return checkpoints.map((checkpoint) => ({
      ...checkpoint,
      events: checkpoint.events.flatMap((event) => this.readablePartOf(event, linked) ?? []),
    }));
  }

  private readablePartOf(event: Event, linked: Map<string, StoredNode>): Event | undefined {
    const { type, v, ...values } = event;
    const source = this.sources[type];
    const subject = source && this.subjectOf(event, source, linked);
    if (!subject || (source.typeTells && !subject.reads(source.typeTells))) return undefined;
    const readable = Object.entries(values).flatMap(([key, value]) => {
      const shown = this.readableValue(subject, source.values?.[key] ?? key, value);
      return shown === undefined ? [] : [[key, shown] as const];
    });
    // Keys keep their order, so a caller who may read everything gets exactly the stored JSON.
    const kept: Event = { type, v, ...Object.fromEntries(readable) };
    return Object.fromEntries(
      Object.keys(event).flatMap((key) => (key in kept ? [[key, kept[key]]] : [])),
    ) as Event;
  }

  /** The node that the event is about. Undefined if it is hidden, since even an empty event would reveal it. */
  private subjectOf(event: Event, source: EventSource, linked: Map<string, StoredNode>) {
    const { part } = source;
    if (!part && !source.link) return this.actor;
    const link = this.linkOf(event);
    const view = part
      ? this.part(part.table, event[part.idKey] as string)
      : link && this.viewOf([linked.get(keyOfTarget(link))!]);
    return view?.isVisible ? view : undefined;
  }

  private readableValue(subject: NodeView, from: ValueSource, value: unknown): unknown {
    if (from === ID) return subject.readsId() ? value : undefined;
    if (typeof from === 'object' && 'idIn' in from)
      return this.part(from.idIn, value as string).readsId() ? value : undefined;
    if ([from].flat().every((field) => subject.reads(field))) return value;
    if (typeof from !== 'string' || !isJsonObject(value)) return undefined;
    const entries = Object.entries(value).filter(([key, each]) => subject.readsEntry(from, key, each));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  private linkOf(event: Event) {
    return this.sources[event.type]?.link?.(event, this.states[0]!, this.visibility.model);
  }

  private part(table: string, id: string): NodeView {
    const key = `${table}/${id}`;
    let view = this.parts.get(key);
    if (!view)
      this.parts.set(key, (view = this.viewOf(this.versions.flatMap((nodes) => nodes.part(table, id)))));
    return view;
  }

  private viewOf(versions: StoredNode[]): NodeView {
    return new NodeView(this.visibility, versions);
  }
}
