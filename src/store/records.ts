// A run of values as bytes. V8's format keeps NaN, maps and typed arrays as they are, and every later Node reads it.
import { DefaultSerializer, deserialize } from 'node:v8';

const LENGTH_BYTES = 4;
const SLICE_BYTES = 2 ** 20;

/** A record is four bytes of length, and then the serialised value. */
export function encodeRecord(value: unknown): Uint8Array {
  const serializer = new DefaultSerializer();
  serializer.writeRawBytes(new Uint8Array(LENGTH_BYTES));
  serializer.writeHeader();
  serializer.writeValue(value);
  const record = serializer.releaseBuffer();
  record.writeUInt32BE(record.length - LENGTH_BYTES);
  return record;
}

/** Cuts bytes into slices of a megabyte at most, since a store serves nobody else during one write. */
export function* slicesOf(bytes: Uint8Array): Generator<Buffer> {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (let at = 0; at < whole.length; at += SLICE_BYTES) yield whole.subarray(at, at + SLICE_BYTES);
}

/** Reads records from bytes that may be cut anywhere. A part is asked for only when it is needed. */
export class RecordReader {
  private readonly parts: Iterator<Uint8Array>;
  private rest: Uint8Array = new Uint8Array(0);

  constructor(parts: Iterable<Uint8Array>) {
    this.parts = parts[Symbol.iterator]();
  }

  next(): unknown {
    return deserialize(this.take(Buffer.from(this.take(LENGTH_BYTES)).readUInt32BE()));
  }

  private take(length: number): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let lacking = length; lacking > 0;) {
      if (this.rest.length === 0) {
        const part = this.parts.next();
        if (part.done) throw new Error('The checkpoint ends too soon');
        this.rest = part.value;
      }
      const piece = this.rest.subarray(0, lacking);
      pieces.push(piece);
      this.rest = this.rest.subarray(piece.length);
      lacking -= piece.length;
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }
}
