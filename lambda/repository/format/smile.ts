import { BlobError } from '../problem.js';
import { LIMITS } from './limits.js';

const SIGNATURE = ':)\n';
const SHARED_VALUES_FLAG = 0x02;
const NAME_TABLE_SIZE = 1024;
const END_ARRAY = 0xf9;
const END_OBJECT = 0xfb;
const END_STRING = 0xfc;

/**
 * Decodes SMILE, the binary JSON of snapshot metadata. Integers beyond 2^53 are rounded. Binary values and numbers
 * of arbitrary size, which the audit never looks at, are stepped over and come back as null.
 */
export function decodeSmile(bytes: Buffer): unknown {
  const flags = bytes[SIGNATURE.length];
  if (bytes.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE || flags === undefined) {
    throw new BlobError('unknown_layout', 'is in an encoding or compression that this version does not know');
  }
  if (flags >> 4 !== 0 || flags & SHARED_VALUES_FLAG) throw malformed('a variant that no known server writes');
  return new SmileReader(bytes).value(0);
}

function malformed(what: string): BlobError {
  return new BlobError('unknown_layout', `holds SMILE that cannot be decoded (${what})`);
}

class SmileReader {
  private position = SIGNATURE.length + 1;
  private names: string[] = [];
  private values = 0;

  constructor(private readonly bytes: Buffer) {}

  value(depth: number): unknown {
    if (++this.values > LIMITS.valuesInOneFile) throw malformed(`over the limit of ${LIMITS.valuesInOneFile} values`);
    if (depth > LIMITS.nesting) throw malformed(`nested beyond the limit of ${LIMITS.nesting}`);
    const token = this.byte();
    if (token >= 0x40 && token < 0x80) return this.text(token - 0x40 + 1);
    if (token >= 0x80 && token < 0xc0) return this.text(token - 0x80 + 2);
    if (token >= 0xc0 && token < 0xe0) return unzigzag(token - 0xc0);
    if (token === 0xf8) return this.array(depth);
    if (token === 0xfa) return this.object(depth);
    return this.scalar(token);
  }

  private scalar(token: number): unknown {
    switch (token) {
      case 0x20:
        return '';
      case 0x21:
        return null;
      case 0x22:
      case 0x23:
        return token === 0x23;
      case 0x24:
      case 0x25:
        return unzigzag(this.unsigned());
      case 0x28:
        return this.floatBits(5).readFloatBE(4);
      case 0x29:
        return this.floatBits(10).readDoubleBE();
      case 0x2a:
        this.unsigned();
        return this.skipSevenBitBytes();
      case 0x26:
      case 0xe8:
        return this.skipSevenBitBytes();
      case 0xe0:
      case 0xe4:
        return this.longText();
      case 0xfd:
        this.advance(this.unsigned());
        return null;
      default:
        throw malformed(`value token 0x${token.toString(16)}`);
    }
  }

  private array(depth: number): unknown[] {
    const items: unknown[] = [];
    while (this.bytes[this.position] !== END_ARRAY) items.push(this.value(depth + 1));
    this.position++;
    return items;
  }

  private object(depth: number): object {
    const fields: Record<string, unknown> = {};
    for (let token = this.byte(); token !== END_OBJECT; token = this.byte()) {
      const name = this.name(token);
      const value = this.value(depth + 1);
      if (name === '__proto__') Object.defineProperty(fields, name, { value, enumerable: true, configurable: true });
      else fields[name] = value;
    }
    return fields;
  }

  private name(token: number): string {
    if (token === 0x20) return '';
    if (token >= 0x30 && token < 0x34) return this.recall((token - 0x30) * 256 + this.byte());
    if (token === 0x34) return this.remember(this.longText());
    if (token >= 0x40 && token < 0x80) return this.recall(token - 0x40);
    if (token >= 0x80 && token < 0xc0) return this.remember(this.text(token - 0x80 + 1));
    if (token >= 0xc0 && token < 0xf8) return this.remember(this.text(token - 0xc0 + 2));
    throw malformed(`name token 0x${token.toString(16)}`);
  }

  /** Every spelled-out name takes a slot, repeats and long ones too; otherwise later references drift. */
  private remember(name: string): string {
    if (this.names.length === NAME_TABLE_SIZE) this.names = [];
    this.names.push(name);
    return name;
  }

  private recall(slot: number): string {
    const name = this.names[slot];
    if (name === undefined) throw malformed('a reference to a name that has not appeared');
    return name;
  }

  /** Seven bits a byte; the last byte has its top bit set and carries six. */
  private unsigned(): number {
    let high = 0;
    for (let length = 0; length < 10; length++) {
      const byte = this.byte();
      if (byte & 0x80) return high * 64 + (byte & 0x3f);
      high = high * 128 + byte;
    }
    throw malformed('an integer of over 64 bits');
  }

  private floatBits(length: number): Buffer {
    let bits = 0n;
    for (let read = 0; read < length; read++) bits = (bits << 7n) | BigInt(this.byte() & 0x7f);
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64BE(BigInt.asUintN(64, bits));
    return buffer;
  }

  private skipSevenBitBytes(): null {
    this.advance(Math.ceil((this.unsigned() * 8) / 7));
    return null;
  }

  private longText(): string {
    const end = this.bytes.indexOf(END_STRING, this.position);
    if (end < 0) throw malformed('it ends early');
    const text = this.text(end - this.position);
    this.position++;
    return text;
  }

  private text(length: number): string {
    return this.bytes.toString('utf8', this.advance(length), this.position);
  }

  private byte(): number {
    return this.bytes[this.advance(1)] as number;
  }

  /** Returns where the bytes stepped over start. */
  private advance(length: number): number {
    if (length > this.bytes.length - this.position) throw malformed('it ends early');
    this.position += length;
    return this.position - length;
  }
}

function unzigzag(encoded: number): number {
  return encoded % 2 === 0 ? encoded / 2 : -(encoded + 1) / 2;
}
