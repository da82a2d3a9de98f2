// A railroad picture.

import { element, type View } from "./elements";
import { ask } from "./host";

const isDark = (): boolean => !/\bvscode-(high-contrast-)?light\b/.test(document.body.className);

/** As an image, the picture can run no script and needs no exception to the policy. */
export function diagram(redraw: () => void): View {
  const image = element("img", {});
  let dark = isDark();
  const themes = new MutationObserver(() => (!image.isConnected && image.src ? themes.disconnect() : dark !== isDark() && redraw()));
  themes.observe(document.body, { attributeFilter: ["class"] });
  return {
    nodes: [image],
    async draw({ exercise }) {
      dark = isDark();
      image.src = `data:image/svg+xml,${encodeURIComponent((await ask("diagram", { dark })).svg)}`;
      image.alt = `A railroad diagram of ${exercise}`;
    },
  };
}
