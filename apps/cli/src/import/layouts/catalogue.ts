import { didYouMean, validate } from '#contracts';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { parseYamlDocuments } from '../../files/exact-yaml.js';
import { readText } from '../../files/read-text.js';
import { messageOf, quote } from '../../output/wording.js';
import { declaredNames, layoutSchema, type Layout } from './layout.js';

/** The layouts to try on a file. With `isNamed`, the user chose one, which is used without checking that it fits. */
export interface Candidates {
  layouts: Layout[];
  isNamed: boolean;
}

const FOLDER = new URL('./declarations/', import.meta.url);

const builtInNames = () => readdirSync(FOLDER).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);

export function declarationOf(name: string): string {
  const names = builtInNames();
  if (names.includes(name)) return readFileSync(new URL(`${name}.yaml`, FOLDER), 'utf8');
  throw new Error(
    `There is no layout or file ${quote(name)}.${didYouMean(name, names)} List the layouts with: ordna import layouts`,
  );
}

let builtIn: Layout[] | undefined;

export const builtInLayouts = () =>
  (builtIn ??= builtInNames().map((name) => parseLayout(declarationOf(name), `${name}.yaml`)));

/** `choice` is the value of --layout: the name of a built-in layout, a file, or `none`. */
export async function candidatesFor(choice: string | undefined): Promise<Candidates> {
  if (choice === undefined) return { layouts: builtInLayouts(), isNamed: false };
  if (choice === 'none') return { layouts: [], isNamed: false };
  const isFile = !builtInNames().includes(choice) && existsSync(choice);
  return {
    layouts: [parseLayout(isFile ? await readText(choice) : declarationOf(choice), choice)],
    isNamed: true,
  };
}

/** Of the layouts that a file fits, the one that knows most of its columns. */
export function recogniseLayout(
  { layouts, isNamed }: Candidates,
  columnTestOf: (layout: Layout) => (name: string) => boolean,
): Layout | undefined {
  if (isNamed) return layouts[0];
  const fitting = layouts.flatMap((layout) => {
    const has = columnTestOf(layout);
    const fits = layout.recognise.every((names) => [names].flat().some(has));
    return fits ? { layout, known: declaredNames(layout).filter(has).length } : [];
  });
  return fitting.sort((a, b) => b.known - a.known)[0]?.layout;
}

function parseLayout(text: string, path: string): Layout {
  const [document, second] = parseYamlDocuments(text, path);
  if (!document || second) throw new Error(`${path} must hold one layout`);
  try {
    return {
      name: basename(path, extname(path)),
      ...validate(layoutSchema, document.value, { root: 'layout' }),
    };
  } catch (cause) {
    throw new Error(`${path}: ${messageOf(cause)}`, { cause });
  }
}
