// FNV-1a. A student's drawn problems follow from it, so it must never change.

/** @param {unknown[]} parts */
export function hash(...parts) {
  const bytes = new TextEncoder().encode(JSON.stringify(parts));
  return bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
}

/** Five characters that tell the problems of one assignment apart, or the steps of one problem. */
export const tag = (/** @type {unknown[]} */ ...parts) => (hash(...parts) % 36 ** 5).toString(36);

export const randomSeed = () => crypto.getRandomValues(new Uint32Array(1))[0] ?? 0;
