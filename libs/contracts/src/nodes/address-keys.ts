/** Apart from the schemas, so that the console's bundle needs no zod for them. */
export const ADDRESS_KEYS = [
  'name',
  'careOf',
  'attention',
  'addressLine1',
  'addressLine2',
  'postalCode',
  'city',
  'state',
  'countryCode',
  'email',
  'phone',
] as const;
