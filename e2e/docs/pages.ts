import { globSync, readFileSync } from 'node:fs';

export const PAGES = ['README.md', 'CONTRIBUTING.md', ...globSync('docs/**/*.md').sort()];

export const textOf = (page) => readFileSync(page, 'utf8');

/** Each `sh` block, with the `json` or `text` block that follows it at once, if any, as its answer. */
export function examplesOf(page) {
  const blocks = textOf(page).matchAll(/```sh\n([^]*?)```(?:\s*```(json|text)\n([^]*?)```)?/g);
  return [...blocks].map(([, script, kind, answer]) => ({ script, ...(kind && { [kind]: answer }) }));
}
