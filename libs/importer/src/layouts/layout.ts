import { isExactNumber, numberText } from '#json';
import { z } from 'zod';
import { notATarget } from '../targets/column-choices.js';
import { CHARGE_TARGETS, isTarget } from '../targets/targets.js';
import { DATE_ORDERS } from '../values/calendar-date.js';
import { findZone } from '../values/zone.js';

// YAML parses an unquoted 0 or true as a number or boolean, so convert those back to text.
const text = z.preprocess(
  (value) => (isExactNumber(value) ? numberText(value) : typeof value === 'boolean' ? String(value) : value),
  z.string(),
);
const texts = z.array(text);
const inclusion = z.enum(['added', 'included']);

const byTarget = <Value extends z.ZodType>(value: Value, ...others: string[]) =>
  z.record(z.string(), value).superRefine((record, context) => {
    for (const key of Object.keys(record)) {
      if (!isTarget(key) && !others.includes(key))
        context.addIssue({ code: 'custom', message: notATarget(key) });
    }
  });

const columnsSchema = z.union([text, texts, z.strictObject({ all: texts })], {
  error: 'Expected a header, a list of headers, or {all: [headers]}',
});

/** docs/layouts.md explains each key. */
export const layoutSchema = z.strictObject({
  title: text.optional(),
  recognise: z.array(z.union([text, texts])).default([]),
  lines: text.optional(),
  columns: byTarget(columnsSchema),
  optional: texts.default([]),
  keep: texts.default([]),
  drop: texts.default([]),
  defaults: byTarget(text)
    .superRefine((record, context) => {
      for (const key of Object.keys(record).filter((target) => CHARGE_TARGETS[target]))
        context.addIssue({ code: 'custom', message: `${key} needs a column, and takes no default` });
    })
    .default({}),
  empty: byTarget(texts, '*').default({}),
  states: z.strictObject({ pending: texts, confirmed: texts, cancelled: texts }).partial().default({}),
  tax: z
    .union([inclusion, z.strictObject({ added: texts, included: texts })], {
      error: 'Expected added, included, or {added: [currencies], included: [currencies]}',
    })
    .optional(),
  discounts: z.enum(['subtracted', 'included']).optional(),
  dates: z.enum(DATE_ORDERS).optional(),
  timezone: text
    .refine(findZone, 'This is not a known time zone. Examples: Europe/Stockholm, +02:00')
    .optional(),
  summaryRows: z.boolean().optional(),
  continuationRows: z.boolean().optional(),
  withholdsAddresses: z.boolean().optional(),
  verbatim: z.boolean().optional(),
});

export interface Layout extends z.output<typeof layoutSchema> {
  name: string;
}

export function namesIn(columns: z.output<typeof columnsSchema>): string[] {
  return typeof columns === 'string' ? [columns] : 'all' in columns ? columns.all : columns;
}

export const declaredNames = (layout: Layout) => [...new Set(Object.values(layout.columns).flatMap(namesIn))];
