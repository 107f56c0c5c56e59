import { z } from 'zod';
import { errorAt } from './errors/api-error.js';
import type { ErrorCode } from './errors/catalogue.js';
import { didYouMean, quoted } from './wording.js';

interface ValidationOptions {
  /** What the path in the message starts with. */
  root?: string;
  code?: ErrorCode;
}

/** Returns the parsed value, or throws an error that names the first fault and its JSON path. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  { root = '$', code = 'INVALID_REQUEST' }: ValidationOptions = {},
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;

  const { issues } = schema.safeParse(value, { error: explain }).error ?? result.error;
  // A misspelt key is reported both as unknown and as missing. "Unknown" is the more helpful message.
  const issue = issues.find((each) => each.code === 'unrecognized_keys') ?? issues[0];
  const steps = (issue?.path ?? []).map((step) =>
    typeof step === 'number' ? `[${step}]` : `.${String(step)}`,
  );
  throw errorAt(root + steps.join(''), `${issue?.message}`, code);
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0] ?? '';
    const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
    return `Unknown key ${quoted(key)}.${didYouMean(key, known)}`;
  }
  if (issue.code === 'invalid_value' && typeof issue.input === 'string') {
    const values = issue.values.map(String);
    return `${quoted(issue.input)} is not one of ${values.join(', ')}.${didYouMean(issue.input, values)}`;
  }
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'A value is required';
  return undefined;
}
