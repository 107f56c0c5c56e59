import ipaddr from 'ipaddr.js';

/** What counts as one address. A single IPv6 subscriber has a whole /64 to choose from. */
export function networkOf(address = ''): string {
  if (!ipaddr.IPv6.isValid(address)) return address;
  const parsed = ipaddr.IPv6.parse(address);
  return parsed.isIPv4MappedAddress()
    ? parsed.toIPv4Address().toString()
    : parsed.parts.slice(0, 4).join(':');
}
