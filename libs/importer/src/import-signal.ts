import { Access } from '#access';
import type { OrdnaClient } from '#client';
import {
  IMPORT_SIGNAL_PREFIX,
  signalResource,
  type ImportSignalProperties,
  type SignalReport,
} from '#contracts';
import { counted, formatCount, messageOf, shortened } from '#wording';
import type { Findings } from './findings.js';
import type { Tally } from './tally.js';

const REPORT_MS = 500;
/** The signal of an import whose process was killed goes away after this. */
const RUNNING_TTL_SECONDS = 120;
const GIVE_UP_MS = 3000;

/** Reports an import as the signal `imports/FILE`, so that a later run of that file replaces its outcome. */
export class ImportSignal {
  private readonly timer = setInterval(() => void (this.sending ??= this.report('running')), REPORT_MS);
  private readonly key: string;
  private readonly isAllowed: Promise<boolean>;
  private sending: Promise<void> | undefined;

  constructor(
    private readonly client: OrdnaClient,
    private readonly run: { file: string; total: number; tally: Tally; findings: Findings },
  ) {
    this.key =
      IMPORT_SIGNAL_PREFIX +
      [...run.file.replace(/[^\p{L}\p{N}._-]+|^\.+$|^$/gu, '-')].slice(0, 100).join('');
    // Asked first, since every refused report would go into the audit trail.
    this.isAllowed = client.auth.me({ signal: AbortSignal.timeout(GIVE_UP_MS) }).then(
      ({ effectiveAcl, accessAttributes: attributes }) =>
        new Access({ grants: effectiveAcl.entries, attributes }).allows(signalResource(this.key), ['write']),
      () => true,
    );
    this.sending = this.report('running');
  }

  async end(state: Exclude<ImportSignalProperties['state'], 'running'>, error?: unknown): Promise<void> {
    clearInterval(this.timer);
    await this.sending;
    await this.report(state, error);
  }

  /** An import never fails for its signal. */
  private async report(state: ImportSignalProperties['state'], error?: unknown): Promise<void> {
    const { file, total, tally, findings } = this.run;
    if (!(await this.isAllowed)) return;
    const { created, updated, unchanged, existing, rejected } = tally.orders;
    const properties: ImportSignalProperties = {
      ...{ file: shortened(file, 200), state, done: tally.settledRows, total },
      ...{ created, updated, skipped: unchanged + existing, rejected, badRows: findings.badRowCount },
      error: state === 'failed' ? shortened(messageOf(error), 500) : null,
    };
    const ttlSeconds = state === 'running' ? RUNNING_TTL_SECONDS : undefined;
    const report = { key: this.key, ...wordsFor(properties), properties, ttlSeconds };
    await this.client.signals.report(report, { signal: AbortSignal.timeout(GIVE_UP_MS) }).catch(() => {});
    this.sending = undefined;
  }
}

function wordsFor({ state, done, total, created, updated, badRows }: ImportSignalProperties) {
  const words = (severity: SignalReport['severity'], code: string, messageTemplate: string) => ({
    severity,
    code,
    messageTemplate,
  });
  const orders = counted(created + updated, 'order');
  if (state === 'running')
    return words(
      'information',
      'IMPORT_RUNNING',
      `Importing {file}: ${formatCount(done)} of ${counted(total, 'row')}`,
    );
  if (state === 'failed')
    return words('error', 'IMPORT_FAILED', `The import of {file} failed after ${orders}: {error}`);
  if (state === 'cancelled')
    return words('information', 'IMPORT_CANCELLED', `The import of {file} was stopped after ${orders}`);
  return badRows > 0
    ? words(
        'warning',
        'IMPORT_INCOMPLETE',
        `Imported ${orders} from {file}, which has ${counted(badRows, 'bad row')}`,
      )
    : words('information', 'IMPORT_DONE', `Imported ${orders} from {file}`);
}
