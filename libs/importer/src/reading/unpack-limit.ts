import { formatCount } from '#wording';

const MB = 1024 * 1024;
const ALWAYS_ALLOWED = 256 * MB;
/** Order files pack to between a fifth and a fiftieth. */
const MAX_RATIO = 200;

/** Refuses an archive that unpacks to far more than a real export would. `askedMegabytes` replaces the rule. */
export function checkUnpackedSize(
  { packed, unpacked }: { packed: number; unpacked: number },
  askedMegabytes: number | undefined,
  ceiling = Infinity,
): void {
  const usual = Math.min(ceiling, Math.max(ALWAYS_ALLOWED, packed * MAX_RATIO));
  const limit = askedMegabytes === undefined ? usual : askedMegabytes * MB;
  if (unpacked <= limit) return;
  throw new Error(
    `The file unpacks to more than the limit of ${formatCount(Math.floor(limit / MB))} MB. ` +
      'If it really is that large, raise the limit with --max-unpacked MEGABYTES.',
  );
}
