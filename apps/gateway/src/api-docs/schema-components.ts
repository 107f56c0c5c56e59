import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

const COMPONENTS = '#/components/schemas/';

/** Turns zod schemas into JSON Schema. The target of each `$ref` is collected in `all`, as a component. */
export class SchemaComponents {
  readonly all: Record<string, JsonSchema> = {};

  add(name: string, schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const converted = z.toJSONSchema(schema, { io, unrepresentable: 'any', override: dropNoise });
    let refersToItself = false;
    const text = JSON.stringify(converted, (key, value: unknown) => {
      if (key !== '$ref' || typeof value !== 'string') return value;
      refersToItself ||= value === '#';
      return value.replace('#/$defs/', '#.').replace('#', COMPONENTS + name);
    });
    const { $schema, $defs = {}, ...root } = JSON.parse(text) as JsonSchema;
    for (const [part, definition] of Object.entries($defs)) this.all[`${name}.${part}`] = definition;
    if (refersToItself) this.all[name] = root;
    return root;
  }
}

/** Removes the regex that zod adds to each format, and the default bounds that it adds to each integer. */
function dropNoise({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  if (jsonSchema.format) delete jsonSchema.pattern;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}
