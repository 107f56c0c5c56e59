import { environmentWithoutOrdna } from '#testing';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

/** What the manual tells a reader to set up, without the build step of `npm run`. */
const SETUP = `
  exec 2>&1
  set -Eo pipefail
  trap 'failed=1' ERR
  ordna() { "${process.execPath}" "${resolve('dist/apps/cli/src/main.js')}" "$@"; }
  npm() { [ "$1 $2 $3" = 'run ordna --' ] && shift 3 && ordna "$@"; }
  curl() { command curl --silent --show-error --noproxy '*' --write-out '\\n' "$@"; }
`;

/** One bash into which a reader pastes one example after the other, so that its variables last. */
export function openTerminal(ordna) {
  const bash = spawn('bash', {
    cwd: ordna.dataDir,
    env: {
      ...environmentWithoutOrdna(),
      FORCE_COLOR: undefined,
      ORDNA_CONFIG_DIR: join(ordna.dataDir, 'config'),
      ORDNA_URL: ordna.url,
      ORDNA_TOKEN: ordna.credentials.token,
    },
  });
  const lines = createInterface(bash.stdout)[Symbol.asyncIterator]();
  bash.stdin.write(SETUP);

  async function paste(script) {
    const end = randomUUID();
    writeFileSync(join(ordna.dataDir, 'pasted.sh'), script);
    bash.stdin.write(`failed=0; source pasted.sh </dev/null; printf '\\n${end} %s\\n' $failed\n`);
    const output = [];
    for (;;) {
      const { value, done } = await lines.next();
      if (done || value.startsWith(end)) return { output: output.join('\n'), failed: value !== `${end} 0` };
      output.push(value);
    }
  }

  return { paste, close: () => bash.stdin.end() };
}
