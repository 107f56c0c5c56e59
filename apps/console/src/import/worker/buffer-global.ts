// The importer and iconv-lite expect Node's global Buffer.
import { Buffer } from 'buffer';

Object.assign(globalThis, { Buffer });
