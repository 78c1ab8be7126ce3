// The part of the address after #, which says all that the page shows.

export function readAddress() {
  return new URLSearchParams(location.hash.slice(1));
}

/**
 * Returns an address that is easy to read, and to write by hand.
 * @param {Record<string, string | boolean>} values an empty or false one is left out
 */
export function addressFor(values) {
  /** @param {string} text */
  const escaped = (text) => encodeURIComponent(text.toWellFormed())
    .replace(/%(2C|3A|3D)/g, decodeURIComponent).replaceAll("%20", "+");
  return `#${Object.entries(values).filter(([, value]) => value)
    .map(([key, value]) => value === true ? key : `${key}=${escaped(String(value))}`).join("&")}`;
}

/**
 * Goes to an address, even if it is the present one.
 * @param {string} address
 */
export function go(address) {
  if (location.hash === address) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
}
