import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport, type SendMailOptions } from 'nodemailer';
import { z } from 'zod';

export interface Mail {
  sendingId: string;
  recipient: string;
  subject: string;
  bodyHtml: string | null;
  bodyText: string | null;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const TIMEOUTS = {
  dnsTimeout: 10_000,
  connectionTimeout: 10_000,
  greetingTimeout: 10_000,
  socketTimeout: 20_000,
};

/** Hands mail to the SMTP server, or without one writes it to the data folder. */
@Injectable()
export class Mailer {
  private readonly smtpUrl: string | undefined;
  private readonly from: string;
  private readonly domain: string;
  private readonly folder: string;

  constructor(settings: Settings) {
    this.smtpUrl = settings.read('ORDNA_SMTP_URL', z.url({ protocol: /^smtps?$/ }).optional());
    const { hostname } = new URL(settings.publicUrl);
    this.domain = /^[\d.]+$|:/.test(hostname) ? 'ordna.localhost' : hostname;
    this.from = settings.read('ORDNA_MAIL_FROM', z.string().default(`Ordna <no-reply@${this.domain}>`));
    this.folder = join(settings.dataDir, 'mail');
  }

  async send(mail: Mail): Promise<void> {
    const message = this.compose(mail);
    if (this.smtpUrl) {
      // A relay on this machine usually has a self-signed certificate, and loopback traffic needs no verification.
      const tls = { rejectUnauthorized: !LOOPBACK.test(new URL(this.smtpUrl).hostname) };
      await createTransport({ url: this.smtpUrl, tls, ...TIMEOUTS }).sendMail(message);
      return;
    }
    const written = await createTransport({
      streamTransport: true,
      buffer: true,
      newline: 'windows',
    }).sendMail(message);
    const path = this.pathOf(mail.sendingId);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    // Under another name first, so that whoever watches the folder never reads half a mail.
    await writeFile(`${path}.part`, written.message, { mode: 0o600 });
    await rename(`${path}.part`, path);
  }

  async removeFile(sendingId: string): Promise<void> {
    await rm(this.pathOf(sendingId), { force: true });
  }

  private compose({ sendingId, recipient, subject, bodyHtml, bodyText }: Mail): SendMailOptions {
    return {
      from: this.from,
      to: { name: '', address: recipient },
      subject,
      html: bodyHtml ?? undefined,
      text: bodyText ?? undefined,
      // The same for every attempt, so that a mailbox can drop a copy that came twice.
      messageId: `<${sendingId}@${this.domain}>`,
      disableFileAccess: true,
      disableUrlAccess: true,
    };
  }

  private pathOf(sendingId: string): string {
    return join(this.folder, `${sendingId}.eml`);
  }
}
