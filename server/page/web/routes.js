// The address says what is shown, so that Back, a reload and a link all work. It is all after the `#`,
// which a static host never sees.

/** @returns {Route} */
export const currentRoute = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** @param {Route} route */
export const link = (route) => `#${new URLSearchParams({ ...route })}`;

/** Corrects the address of what is being shown. */
export const settleOn = (/** @type {Route} */ route) => history.replaceState(null, "", link(route));

export function goTo(/** @type {Route} */ route) {
  if (location.hash !== link(route)) history.pushState(null, "", link(route));
  // At once, so that no other action comes in between.
  dispatchEvent(new HashChangeEvent("hashchange"));
}
