import type { Bus } from '#bus';
import type { ServiceName } from '#contracts';
import type { Database } from '#database';
import type { ManagedProcess } from '#processes';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { bodyOf, TestClient } from './test-client.js';
import type { TestStore } from './test-store.js';

export interface Credentials {
  email: string;
  password: string;
  token: string;
}

export interface Host {
  services: ServiceName[];
  process: ManagedProcess;
  /** What the process gets at each start. */
  env: NodeJS.ProcessEnv;
  url?: string;
}

export type TestUser = TestClient & { id: string; email: string; password: string };
export type LogEntry = Record<string, unknown>;

export class TestSystem {
  /** One for each gateway. */
  readonly urls: string[];
  readonly url: string;
  readonly owner: TestClient;
  readonly database: Database;

  constructor(
    private readonly hosts: Host[],
    private readonly store: TestStore,
    readonly environment: Record<string, string>,
    readonly credentials: Credentials,
    readonly bus: Bus,
    readonly dataDir: string,
  ) {
    this.urls = hosts.flatMap(({ url }) => url ?? []);
    this.url = this.urls[0] ?? '';
    this.owner = this.client(credentials.token);
    this.database = store.database;
  }

  client(token?: string, url = this.url): TestClient {
    return new TestClient(url, token);
  }

  /** A new principal that holds these ACEs, signed in. */
  async userWith(aces: string[], accessAttributes?: Record<string, string[]>): Promise<TestUser> {
    const id = randomUUID();
    const [email, password] = [`${id}@example.com`, `Aa1-${randomUUID()}`];
    const path = `/resources/iam/principals/${id}`;
    const signIn = async (withPassword: string) => {
      const response = await this.client().post('/auth/login', { email, password: withPassword });
      return this.client(bodyOf<{ accessToken: string }>(response).accessToken);
    };
    bodyOf(
      await this.owner.put(path, { properties: { name: 'Test user', email }, acl: aces, accessAttributes }),
    );
    const reset = bodyOf<{ temporaryPassword: string }>(await this.owner.post(`${path}/password/reset`));
    const change = { currentPassword: reset.temporaryPassword, newPassword: password };
    bodyOf(await (await signIn(reset.temporaryPassword)).post('/resources/me/password', change));
    const user = await signIn(password);
    return Object.assign(user, { id, email, password, position: this.owner.position });
  }

  /** The process of a service that was started as `separate`, or of a further replica. */
  service(name: ServiceName, replica = 0): ManagedProcess {
    const host = this.hosts.filter(({ services }) => services.includes(name))[replica];
    if (host?.services.length === 1) return host.process;
    throw new Error(`Replica ${replica} of ${name} has no process of its own. List it in \`separate\`.`);
  }

  /** Restarts every service on the same store, with these variables changed. */
  async restartWith(changes: Record<string, string>): Promise<void> {
    await Promise.all(this.hosts.map((host) => host.process.stop()));
    for (const env of [this.environment, ...this.hosts.map((host) => host.env)]) Object.assign(env, changes);
    await Promise.all(this.hosts.map((host) => host.process.start()));
  }

  logs(): LogEntry[] {
    return logsOf(this.hosts);
  }

  async stop(): Promise<void> {
    await tearDown(this.hosts, this.store, this.bus, this.dataDir);
  }
}

/** Prints what the services logged as errors, which explains most failures of a test. */
export async function tearDown(hosts: Host[], store: TestStore, bus: Bus, dataDir: string): Promise<void> {
  await Promise.all(hosts.map((host) => host.process.kill()));
  await Promise.all([bus.close(), store.close()]);
  const errors = logsOf(hosts).filter(({ level }) => level === 'error' || level === 'fatal');
  for (const entry of errors.slice(0, 30)) {
    process.stderr.write(`Service log: ${JSON.stringify(entry).replaceAll('\\n', '\n')}\n`);
  }
  await rm(dataDir, { recursive: true, force: true });
}

function logsOf(hosts: Host[]): LogEntry[] {
  const paths = hosts.map((host) => host.process.log.path).filter((path) => existsSync(path));
  return paths.flatMap((path) => readFileSync(path, 'utf8').split('\n').filter(Boolean)).map(entryOf);
}

/** A line that is not JSON is crash output, and counts as an error. */
function entryOf(line: string): LogEntry {
  try {
    return JSON.parse(line) as LogEntry;
  } catch {
    return { level: 'error', msg: line };
  }
}
