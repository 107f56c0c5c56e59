import { builtInLayouts, declarationOf } from '#importer';
import type { CommonOptions } from '../command-line/common-options.js';
import { print, printTable, report } from '../output/print.js';
import { diskHost } from './disk-host.js';

export function listLayouts(name: string | undefined, flags: CommonOptions): void {
  if (name !== undefined) return print(declarationOf(name, diskHost).trimEnd());
  const layouts = builtInLayouts(diskHost).map(({ name, title }) => ({ name, title }));
  report(flags, layouts, () => printTable(['LAYOUT', 'READS'], layouts.map(Object.values<unknown>)));
}
