import type { ExactNumber } from '#json';
import { z } from 'zod';

export const MEASURES = ['sum', 'avg', 'min', 'max', 'distinct'] as const;
export type Measure = (typeof MEASURES)[number];

export const CALENDAR_UNITS = ['hour', 'day', 'week', 'month', 'quarter', 'year'] as const;
export type CalendarUnit = (typeof CALENDAR_UNITS)[number];

const fields = (description: string) => z.array(z.string().max(1000)).nullish().describe(description);

const aggregateSchema = z
  .strictObject({
    by: fields(`Up to 4 fields. An instant takes a unit, as in \`createdAt.month\``),
    sum: fields('Up to 20 numeric fields'),
    avg: fields('Up to 20 numeric fields'),
    min: fields('Up to 20 fields'),
    max: fields('Up to 20 fields'),
    distinct: fields('Up to 20 fields, whose different values are counted'),
    orderBy: z
      .string()
      .max(2000)
      .nullish()
      .describe('Keys, `count`, or measures such as `sum.orderTotal desc`; by default the keys'),
    limit: z.int().min(0).nullish().describe('Groups; by default 100, and at most 10,000'),
  })
  .meta({ id: 'Aggregate' });

export type Aggregate = z.output<typeof aggregateSchema>;

/** A record would drop that key without a word. */
function refuseProto(given: Record<string, Aggregate>, context: z.RefinementCtx): unknown {
  if (Object.hasOwn(given ?? {}, '__proto__')) context.addIssue('An aggregate cannot be named __proto__');
  return given;
}

export const aggregatesSchema = z
  .preprocess(refuseProto, z.record(z.string().min(1).max(200), aggregateSchema))
  .nullish()
  .describe('Up to 10, each under a name. They cover all matching nodes, whatever the page');

export const timeZoneSchema = z
  .string()
  .max(100)
  .nullish()
  .describe("An IANA name, for groups and `during`; by default the parent navigation's, or UTC");

export type GroupValue = string | boolean | ExactNumber | null;

export interface Group {
  key: Record<string, GroupValue>;
  count: number;
  sum?: Record<string, ExactNumber | null>;
  avg?: Record<string, ExactNumber | null>;
  min?: Record<string, GroupValue>;
  max?: Record<string, GroupValue>;
  distinct?: Record<string, number>;
}

export interface Groups<Each = Group> {
  groups: Each[];
  /** Whether the aggregate's `limit` left groups out. */
  hasMore: boolean;
}

const values = z.record(z.string(), z.unknown());

export const groupsSchema = z
  .object({
    groups: z.array(
      z.object({
        key: values,
        count: z.int(),
        ...Object.fromEntries(MEASURES.map((measure) => [measure, values.optional()])),
      }),
    ),
    hasMore: z.boolean(),
  })
  .meta({ id: 'Groups' });
