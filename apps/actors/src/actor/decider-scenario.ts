import type { DomainEvent } from '#event-store';
import { DEFAULT_LIMITS } from '#settings';
import type { ActorKind } from './actor-kind.js';
import type { DecisionContext } from './decision.js';

const MOMENT = { at: '2026-01-01T00:00:00.000001Z', isFirstCommit: false, identityId: null };

/** Test helper: builds an actor from events, so that `when` can try a command on it. */
export function given(
  kind: ActorKind,
  [created, ...events]: [DomainEvent, ...DomainEvent[]],
  overrides = {},
) {
  const { decider } = kind;
  const state = decider.start(created, MOMENT);
  for (const event of events) decider.evolve(state, event, MOMENT);
  const context: DecisionContext = {
    limits: DEFAULT_LIMITS,
    typedActors: new Map(),
    newId: () => 'new-id',
    nextPartNumber: () => 'D1',
    ...overrides,
  };
  return {
    row: kind.row(state, 'actor'),
    rowsOf: (table: string) => kind.details.find(({ name }) => name === table)?.rows(state, 'actor'),
    /** The events that follow, or the code of the refusal. */
    when(instruction: Parameters<typeof decider.decide>[1]): DomainEvent[] | string {
      try {
        return decider.decide(state, instruction, context);
      } catch (error) {
        return (error as { code?: string }).code ?? String(error);
      }
    },
  };
}

export const fact = (type: string, data = {}): DomainEvent => ({ type, v: 1, ...data });
