/** A number that a double cannot hold exactly. `JSON.stringify` writes its digits unchanged. */
export interface RawNumber {
  readonly rawJSON: string;
}

export type ExactNumber = number | RawNumber;
export type JsonValue = null | boolean | string | ExactNumber | JsonValue[] | JsonObject;
export interface JsonObject {
  [key: string]: JsonValue;
}

const json = JSON as unknown as {
  rawJSON(text: string): RawNumber;
  isRawJSON?(value: unknown): boolean;
};

// The client also runs on Node.js 20, which has no raw JSON.
const isRaw = (value: unknown) => json.isRawJSON?.(value) ?? false;

export function isExactNumber(value: unknown): value is ExactNumber {
  return typeof value === 'number' || isRaw(value);
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isRaw(value);
}

/** Takes the text of a JSON number. */
export function exactNumber(text: string): ExactNumber {
  const double = Number(text);
  return String(double) === text ? double : json.rawJSON(text);
}

export function numberText(value: ExactNumber): string {
  return typeof value === 'number' ? String(value) : value.rawJSON;
}
