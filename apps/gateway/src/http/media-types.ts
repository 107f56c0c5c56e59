export const JSON_TYPE = 'application/json';
export const GRAPHQL_TYPE = 'application/graphql-response+json';
export const EVENT_STREAM_TYPE = 'text/event-stream';

/** Of the offered types that an Accept header names, the one with the highest weight, or else the first named. */
export function preferredType(accept: string, offered: readonly string[]): string | undefined {
  const named = accept.split(',').map((range) => ({
    type: range.split(';')[0]!.trim().toLowerCase(),
    weight: Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1),
  }));
  return named
    .filter(({ type, weight }) => weight > 0 && offered.includes(type))
    .sort((a, b) => b.weight - a.weight)[0]?.type;
}
