import { exactNumber, isExactNumber, numberText, type ExactNumber, type JsonValue } from '#json';
import { messageOf } from '#wording';
import Big from 'big.js';
import { LineCounter, parseAllDocuments, stringify, visit, type ScalarTag } from 'yaml';

export interface YamlDocument {
  /** `file:line`. */
  place: string;
  value: JsonValue;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

/** Numbers keep all their digits. Empty documents are left out. */
export function parseYamlDocuments(text: string, path: string): YamlDocument[] {
  const lineCounter = new LineCounter();
  const placeOf = (offset = 0) => `${path}:${lineCounter.linePos(offset).line}`;
  const options = { lineCounter, merge: true, prettyErrors: false, stringKeys: true, schema: 'core' };
  return parseAllDocuments(text, options).flatMap((document) => {
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw new Error(`${placeOf(problem.pos[0])}: ${problem.message}`);
    visit(document, {
      Scalar(_key, scalar) {
        if (typeof scalar.value !== 'number') return;
        const value = exactValueOf(scalar.source ?? '');
        if (value === undefined)
          throw new Error(`${placeOf(scalar.range?.[0])}: JSON has no number ${scalar.source}`);
        scalar.value = value;
      },
    });
    const place = placeOf(document.contents?.range[0]);
    try {
      const value = document.toJS() as JsonValue;
      return value === null ? [] : [{ place, value }];
    } catch (cause) {
      throw new Error(`${place}: ${messageOf(cause)}`, { cause });
    }
  });
}

function exactValueOf(source: string): ExactNumber | undefined {
  if (JSON_NUMBER.test(source)) return exactNumber(source);
  if (/^0[xo]/.test(source)) return exactNumber(BigInt(source).toString());
  return /\d/.test(source) ? exactNumber(new Big(source.replace(/^\+/, '')).toString()) : undefined;
}

const exactNumberTag: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => typeof value === 'object' && isExactNumber(value),
  resolve: exactNumber,
  stringify: ({ value }) => numberText(value as ExactNumber),
};

export const toYaml = (value: unknown) =>
  stringify(value, {
    customTags: (tags) => [exactNumberTag, ...tags],
    lineWidth: 0,
    aliasDuplicateObjects: false,
  });
