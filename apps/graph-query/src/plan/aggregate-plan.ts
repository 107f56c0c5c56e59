import type { CalendarUnit, Measure } from '#contracts';
import type { Edge, Field } from '#graph-model';
import type { Condition, Passage } from '#visibility';
import type { TimeZone } from './time-zone.js';

/** Two or more lists in `by` multiply. Their members may form the larger of these numbers of combinations. */
export const MAX_COMBINATIONS = { inAll: 1_000_000, perNode: 100 };

/** A value that is grouped by or measured. It is null where a step finds no visible node, or `readable` fails. */
export interface AggregatedValue {
  /** As a request spells it. Values of one navigation with the same path are the same. */
  path: string;
  steps: (Passage & { edge: Edge })[];
  field: Field;
  readable: Condition;
  /** The value is the period that the field's instant falls in. */
  period?: { unit: CalendarUnit; zone: TimeZone };
}

export interface GroupKey {
  key: string;
  value: AggregatedValue;
}

export interface MeasurePlan extends GroupKey {
  measure: Measure;
  /** Set for an amount, and also among the aggregate's keys. Where it is null, the amount is not measured. */
  currency?: AggregatedValue;
}

export interface GroupOrder {
  by: GroupKey | MeasurePlan | 'count';
  descending: boolean;
  isNatural: boolean;
}

export interface AggregatePlan {
  key: string;
  keys: GroupKey[];
  /** Nothing was asked for in `by`, so there is a group even over no nodes. */
  isTotal: boolean;
  measures: MeasurePlan[];
  /** Ends with every key, so that no two groups tie. */
  order: GroupOrder[];
  limit: number;
}
