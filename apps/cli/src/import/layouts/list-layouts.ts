import type { CommonOptions } from '../../command-line/common-options.js';
import { print, printTable, report } from '../../output/print.js';
import { builtInLayouts, declarationOf } from './catalogue.js';

export function listLayouts(name: string | undefined, flags: CommonOptions): void {
  if (name !== undefined) return print(declarationOf(name).trimEnd());
  const layouts = builtInLayouts().map(({ name, title }) => ({ name, title }));
  report(flags, layouts, () => printTable(['LAYOUT', 'READS'], layouts.map(Object.values<unknown>)));
}
