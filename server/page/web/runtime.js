// The services in a worker, so that a long computation does not freeze the page.

/** A request that takes longer is given up, in milliseconds. */
const PATIENCE = 20_000;

/** The worker. It is sent as text, so it may use nothing from outside itself. */
function serve() {
  /** @type {{ memory: WebAssembly.Memory, strat_buffer(length: number): number, strat_open(): number, strat_answer(): number }} */
  let services;
  /**
   * @param {() => number} call
   * @param {string} text
   */
  const exchange = (call, text) => {
    const buffer = (/** @type {number} */ length) => {
      // Asking may grow the memory, which replaces its buffer.
      const start = services.strat_buffer(length) >>> 0;
      return new Uint8Array(services.memory.buffer, start, length);
    };
    const bytes = new TextEncoder().encode(text);
    buffer(bytes.length).set(bytes);
    return new TextDecoder().decode(buffer(call()));
  };
  onmessage = (/** @type {MessageEvent<{ module?: WebAssembly.Module, text: string }>} */ { data: { module, text } }) => {
    if (module) services = /** @type {typeof services} */ (/** @type {unknown} */ (new WebAssembly.Instance(module).exports));
    postMessage(exchange(module ? services.strat_open : services.strat_answer, text));
  };
}

/** @param {string} packed In base64, compressed with gzip. */
async function compile(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

/**
 * @param {Worker} worker
 * @param {{ module?: WebAssembly.Module, text: string }} message
 * @returns {Promise<string>}
 */
function call(worker, message) {
  let timer = 0;
  /** @type {Promise<string>} */
  const reply = new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error("the time is up")), PATIENCE);
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message));
    };
    worker.postMessage(message);
  });
  return reply.finally(() => clearTimeout(timer));
}

/**
 * A function that answers a request. After a trap or a timeout the next request gets a new worker; the
 * services keep nothing, so nothing is lost.
 * @param {Promise<string>} packed
 * @param {string} bundle
 * @returns {Host["answer"]}
 */
export function startRuntime(packed, bundle) {
  const compiled = packed.then(compile);
  const source = URL.createObjectURL(new Blob([`(${serve})()`], { type: "text/javascript" }));
  const start = async () => {
    const [worker, module] = [new Worker(source), await compiled];
    const fault = await call(worker, { module, text: bundle });
    if (fault) throw new Error(fault);
    return worker;
  };
  let running = start();
  /** @type {Promise<unknown>} */
  let queue = running.catch(() => undefined);
  const answer = async (/** @type {object} */ request) => {
    const worker = await running.catch(() => (running = start()));
    try {
      return JSON.parse(await call(worker, { text: JSON.stringify(request) }));
    } catch (error) {
      worker.terminate();
      running = start();
      return { error: { code: "limit", message: String(error) } };
    }
  };
  return (request) => {
    const reply = queue.then(() => answer(request));
    queue = reply.catch(() => undefined);
    return reply;
  };
}
