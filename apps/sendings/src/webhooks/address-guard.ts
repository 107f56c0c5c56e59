import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

interface Allowance {
  /** A host's name, whatever it resolves to, or else a range of addresses. */
  host: string | [Address, number];
  port?: number;
}

/** All public IPv6 addresses lie in here. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const HOST_NAME = /^[a-z\d_]([\w.-]*[a-z\d])?$/;

/** Decides which addresses a webhook may connect to: public ones, and those on a list. It looks nothing up. */
export class AddressGuard {
  private readonly allowances: Allowance[];

  /** Takes names, addresses and CIDR ranges, separated by commas. A name or an address may have a port. */
  constructor(list: string) {
    this.allowances = list
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(allowanceOf);
  }

  /** `address` is the one that the URL's host is, or has resolved to. */
  allows(url: URL, address: string): boolean {
    if (!ipaddr.isValid(address)) return false;
    // An IPv4 address in IPv6 form counts as what it is.
    const parsed = ipaddr.process(address);
    return (
      isPublic(parsed) ||
      this.allowances.some(
        ({ host, port = portOf(url) }) =>
          port === portOf(url) && (typeof host === 'string' ? host === hostOf(url) : isWithin(parsed, host)),
      )
    );
  }
}

/** Without the brackets of an IPv6 address, or a name's closing dot. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|[\].]$/g, '');
}

const portOf = ({ port, protocol }: URL) => Number(port || (protocol === 'https:' ? 443 : 80));

const isWithin = (address: Address, range: [Address, number]) =>
  address.kind() === range[0].kind() && address.match(range);

function isPublic(address: Address): boolean {
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || isWithin(address, GLOBAL_IPV6));
}

function allowanceOf(entry: string): Allowance {
  if (ipaddr.isValidCIDR(entry)) return { host: ipaddr.parseCIDR(entry) };
  const written = ipaddr.IPv6.isValid(entry) ? `[${entry}]` : entry;
  const url = URL.parse(/^https?:\/\//i.test(written) ? written : `http://${written}`);
  const host = url && url.href === `${url.origin}/` ? hostOf(url) : '';
  if (!url || !(ipaddr.isValid(host) || HOST_NAME.test(host)))
    throw new Error(`ORDNA_WEBHOOK_ALLOW: "${entry}" is no host name, address or CIDR range`);
  const port = /^https?:|:\d+$/i.test(written) ? portOf(url) : undefined;
  if (!ipaddr.isValid(host)) return { host, port };
  const address = ipaddr.process(host);
  return { host: [address, address.kind() === 'ipv4' ? 32 : 128], port };
}
