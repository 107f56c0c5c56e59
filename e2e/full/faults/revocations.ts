import { bodyOf } from '#testing';
import { randomUUID } from 'node:crypto';

const QUERY = ['/resources/graph', [{ edge: 'orders', limit: 0 }]];
const ROLE = '/resources/iam/roles/test:reader';
const NOT_FOUND = 404;

/** Grants access, uses it at both gateways, and takes it back. From that answer on, neither gateway may let it in. */
export class Revocations {
  count = 0;
  endedTokens = [];

  constructor(client, { ownerId, reader }) {
    Object.assign(this, { client, ownerId, reader });
  }

  static async prepare(ordna) {
    const { owner } = ordna;
    bodyOf(await owner.put(ROLE, { acl: [] }));
    const user = await ordna.userWith([]);
    bodyOf(
      await owner.put(`/resources/iam/principals/${user.id}`, {
        name: 'Reader',
        email: user.email,
        roles: ['test:reader'],
      }),
    );
    const { token } = bodyOf(await user.post('/resources/me/tokens', { description: 'Reader' }));
    const [{ id }] = await ordna.database.query('select id from identities where email = $1', [
      ordna.credentials.email,
    ]);
    return { ownerId: id, reader: token };
  }

  async step(dice) {
    const way = dice.pick([this.apiToken, this.clientToken, this.role]);
    const { token, revoke, refusal = 401 } = await way.call(this, dice);
    await this.atBothGateways((replica) => this.client.send(dice, ...QUERY, { token, replica }));
    await revoke();
    await this.expectRefused(dice, token, refusal);
    this.count++;
    if (refusal === 401) this.endedTokens.push(token);
    // A failover or a restart must not bring an earlier one back.
    if (this.endedTokens.length > 0) await this.expectRefused(dice, dice.pick(this.endedTokens), 401);
  }

  async apiToken(dice) {
    const made = await this.client.insist(
      dice,
      '/resources/me/tokens',
      { description: 'Short' },
      { expected: [200, 201] },
    );
    const path = `/resources/iam/principals/${this.ownerId}/sessions/${made.body.sessionId}`;
    return { token: made.body.token, revoke: () => this.remove(dice, path) };
  }

  async clientToken(dice) {
    const id = randomUUID();
    const path = `/resources/iam/clients/${id}`;
    const definition = { name: 'Job', grantTypes: ['client_credentials'], acl: ['graph/order'] };
    await this.client.insist(dice, path, definition, { method: 'PUT', expected: [200, 201] });
    const { secret } = (await this.client.insist(dice, `${path}/secret`, undefined, { expected: [200, 201] }))
      .body;
    const headers = {
      authorization: `Basic ${btoa(`${id}:${secret}`)}`,
      'content-type': 'application/x-www-form-urlencoded',
    };
    // A request for a secret that got a 503 may still run, and replace this one.
    const granted = await this.client.insist(dice, '/oauth/token', 'grant_type=client_credentials', {
      headers,
      expected: [200, 401],
    });
    if (granted.status === 401) return this.clientToken(dice);
    return { token: granted.body.access_token, revoke: () => this.remove(dice, path) };
  }

  /** With If-Match, since a request that got a 503 may still run, after a later one. */
  async role(dice) {
    const setAcl = async (acl) => {
      for (let answer; answer?.status !== 200;) {
        const current = await this.client.insist(dice, ROLE, undefined, { method: 'GET' });
        const headers = { 'if-match': current.headers.get('etag') };
        const body = { description: randomUUID(), acl };
        answer = await this.client.send(dice, ROLE, body, {
          method: 'PUT',
          headers,
          expected: [200, 409, 412],
        });
      }
    };
    await setAcl(['graph/order']);
    return { token: this.reader, revoke: () => setAcl([]), refusal: 403 };
  }

  /** A repeat finds nothing if the attempt before it got through. */
  remove(dice, path) {
    return this.client.insist(dice, path, undefined, { method: 'DELETE', expected: [200, 204, NOT_FOUND] });
  }

  expectRefused(dice, token, status) {
    return this.atBothGateways((replica) =>
      this.client.send(dice, ...QUERY, { token, replica, expected: [status] }),
    );
  }

  atBothGateways(ask) {
    return Promise.all([0, 1].map(ask));
  }

  async expectAllRefused(ordna) {
    for (const token of this.endedTokens) expect((await ordna.client(token).post(...QUERY)).status).toBe(401);
  }
}
