import { start } from "./app.js";
import { editor, exported, server } from "./hosts.js";
import { notify } from "./screen.js";

const { host } = document.body.dataset;
const found = host === "server" ? server() : host === "editor" ? editor() : exported(host === "scorm");
// Before the phrases have come, there is only English.
found.then(start, (/** @type {Error} */ error) => notify(`${error.message}. If this page is in a zip file, unpack that first.`));
