// Arrays cross the wire as {dtype, data}; codec.py is the other half.

const TYPES = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** @typedef {{dtype: keyof typeof TYPES, data: ArrayBufferView | ArrayBuffer}} WireArray */

/** @param {WireArray} wire */
function toArray({ dtype, data }) {
  const Type = TYPES[dtype];
  const view = ArrayBuffer.isView(data) ? data : new DataView(data);
  const buffer = /** @type {ArrayBuffer} */ (view.buffer);
  const { byteOffset, byteLength } = view;
  // Hosts hand over a window on the whole message, which need not start on a multiple of the item size.
  if (byteOffset % Type.BYTES_PER_ELEMENT) return new Type(buffer.slice(byteOffset, byteOffset + byteLength));
  return new Type(buffer, byteOffset, byteLength / Type.BYTES_PER_ELEMENT);
}

/**
 * Replace every array in a value by a flat typed array.
 * @param {unknown} value
 * @param {WireArray["data"][]} [buffers]  A payload's bytes come in one list, and `data` is a position in it.
 * @returns {unknown}
 */
export function decode(value, buffers) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => decode(item, buffers));
  if ("payload" in value && "buffers" in value && Array.isArray(value.buffers)) {
    return decode(value.payload, value.buffers);
  }
  if ("dtype" in value && "data" in value) {
    const { dtype, data } = /** @type {WireArray} */ (value);
    return toArray({ dtype, data: buffers?.[Number(data)] ?? data });
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, decode(item, buffers)]));
}

/** @param {unknown} value */
export function encode(value) {
  if (!(value instanceof Float64Array || value instanceof Uint8Array)) return value;
  const dtype = value instanceof Float64Array ? "float64" : "uint8";
  return { dtype, data: new DataView(value.slice().buffer) };
}

/**
 * Rising row positions as their gaps, seven bits to a byte: a million rows make a message of about 1 MB.
 * @param {Iterable<number>} rows
 */
export function packRows(rows) {
  const bytes = [];
  let previous = 0;
  for (const row of rows) {
    let gap = row - previous;
    for (; gap >= 128; gap = Math.floor(gap / 128)) bytes.push(128 + (gap % 128));
    bytes.push(gap);
    previous = row;
  }
  return Uint8Array.from(bytes);
}

/** @param {Uint8Array} bytes */
export function unpackRows(bytes) {
  const rows = [];
  let row = 0;
  let place = 1;
  for (const byte of bytes) {
    row += (byte & 127) * place;
    place = byte < 128 ? 1 : place * 128;
    if (byte < 128) rows.push(row);
  }
  return Float64Array.from(rows);
}

/** @type {(bits: Uint8Array | null | undefined, position: number) => boolean} */
export const hasBit = (bits, position) => (((bits?.[position >> 3] ?? 0) >> (position & 7)) & 1) === 1;
