import { didYouMean } from '#contracts';
import { quote } from '#wording';
import { FIXED_TARGETS, isTarget } from './targets.js';

export interface ColumnChoice {
  target: string;
  /** A header, or a position such as `#3`. Empty turns recognition of the target off. */
  header: string;
}

export function parseColumnChoices(flags: string[]): ColumnChoice[] {
  const seen = new Set<string>();
  return flags.map((flag) => {
    const [, target, header] = /^\s*([^=]+?)\s*=(.*)$/s.exec(flag) ?? [];
    if (target === undefined || header === undefined) {
      throw new Error(`--column takes TARGET=HEADER, such as orderNumber=InvoiceNo, not ${quote(flag)}`);
    }
    if (!isTarget(target)) throw new Error(`--column: ${notATarget(target)}`);
    if (seen.has(target)) throw new Error(`--column: ${target} is given twice`);
    seen.add(target);
    return { target, header: header.trim().normalize() };
  });
}

export function notATarget(name: string): string {
  return `${quote(name)} is not a target.${didYouMean(name, FIXED_TARGETS) || ' The targets are listed by --help.'}`;
}

/** The flag that maps a column, written so that it can be pasted into a shell. */
export function columnFlag(target: string, header: string): string {
  const choice = `${target}=${header}`;
  return `--column ${/^[\w.=-]+$/.test(choice) ? choice : `'${choice.replaceAll("'", `'\\''`)}'`}`;
}
