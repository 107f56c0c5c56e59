import { didYouMean, validate } from '#contracts';
import { messageOf, quote } from '#wording';
import { parseYamlDocuments } from '#yaml';
import type { Host } from '../host.js';
import { declaredNames, layoutSchema, type Layout } from './layout.js';

/** The layouts to try on a file. With `isNamed`, the user chose one, which is used without checking that it fits. */
export interface Candidates {
  layouts: Layout[];
  isNamed: boolean;
}

export function declarationOf(name: string, host: Host): string {
  const layouts = host.layouts();
  const declaration = layouts.get(name);
  if (declaration !== undefined) return declaration;
  throw new Error(
    `There is no layout or file ${quote(name)}.${didYouMean(name, layouts.keys())} List the layouts with: ordna import layouts`,
  );
}

let builtIn: Layout[] | undefined;

export const builtInLayouts = (host: Host) =>
  (builtIn ??= [...host.layouts()].map(([name, text]) => parseLayout(text, `${name}.yaml`)));

/** `choice` is the value of --layout: the name of a built-in layout, a file, or `none`. */
export async function candidatesFor(choice: string | undefined, host: Host): Promise<Candidates> {
  if (choice === undefined) return { layouts: builtInLayouts(host), isNamed: false };
  if (choice === 'none') return { layouts: [], isNamed: false };
  const own = host.layouts().has(choice) ? undefined : await host.ownLayout(choice);
  return { layouts: [parseLayout(own ?? declarationOf(choice, host), choice)], isNamed: true };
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
      name: path
        .split('/')
        .at(-1)!
        .replace(/(?<=.)\.[^.]*$/, ''),
      ...validate(layoutSchema, document.value, { root: 'layout' }),
    };
  } catch (cause) {
    throw new Error(`${path}: ${messageOf(cause)}`, { cause });
  }
}
