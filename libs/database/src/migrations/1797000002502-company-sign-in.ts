import type { MigrationInterface, QueryRunner } from 'typeorm';

const TEXT = 'text collate "C"';

export class CompanySignIn1797000002502 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      alter table roles add requires_second_factor boolean not null default false;
      create table providers (
        key ${TEXT} primary key, version integer not null, name_key ${TEXT} not null, definition json not null,
        created_at timestamptz not null
      );

      -- The rest is not in the event log, and a replay leaves it alone.
      -- The ceiling is the rights of whoever saved the provider last.
      create table provider_secrets (key ${TEXT} primary key, client_secret text, ceiling json not null);

      -- Which account at a provider a principal is, and which of its roles came from there.
      create table provider_accounts (
        issuer ${TEXT}, subject ${TEXT}, identity_id uuid not null, mapped_roles text[] not null,
        primary key (issuer, subject), unique (identity_id, issuer)
      );

      -- No refresh prolongs a session past ends_at.
      alter table sessions add provider_key ${TEXT}, add ends_at timestamptz;

      -- A factor counts once a code has confirmed it. last_step is the time step of the latest code that was used.
      create table second_factors (
        identity_id uuid primary key, secret text not null, is_confirmed boolean not null default false,
        last_step bigint not null default 0, recovery_hashes text[] not null default '{}'
      );

      -- The binding is a digest of the password and the address at the time, so a change of either voids the link.
      create table password_resets (
        hash ${TEXT} primary key, identity_id uuid not null, binding text not null, expires_at timestamptz not null
      );
      create index on password_resets (identity_id);
      create index password_failures_address on password_failures (address);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      drop table providers, provider_secrets, provider_accounts, second_factors, password_resets;
      drop index password_failures_address;
      alter table roles drop requires_second_factor;
      alter table sessions drop provider_key, drop ends_at;
    `);
  }
}
