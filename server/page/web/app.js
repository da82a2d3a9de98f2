// The page: it shows what the address names, and asks its host for all that it knows.

import { adoptDrawn, subjectOf, tasksOf } from "./assignment.js";
import { element, make, part } from "./elements.js";
import { loadEditor } from "./field.js";
import { fitFormulas } from "./formula.js";
import { randomSeed } from "./hash.js";
import { contents, headingOf, overview, titleOf } from "./lists.js";
import { unread } from "./reading.js";
import { currentRoute, goTo, link, settleOn } from "./routes.js";
import { spaced, worded } from "./rows.js";
import { download, merged, upload } from "./saved.js";
import { notify, onPress, perform, revealWork } from "./screen.js";
import { closeSheet, listenToSheet, openSheet } from "./sheet.js";
import { isAboutTheLine, Solver } from "./solver.js";
import { Store } from "./store.js";
import { language, learn, say, speak } from "./words.js";

const languages = element("language", HTMLSelectElement);
const difficulty = element("difficulty", HTMLSelectElement);
const ownProblem = element("term", HTMLInputElement);
const student = element("student", HTMLInputElement);
const chosenFile = element("file", HTMLInputElement);

class App {
  /** @type {Exercise[]} */
  exercises = [];
  /** @type {Assignment[]} */
  assignments = [];
  /** @type {Exercise | undefined} The one that is being practised. */
  exercise;
  /** @type {{ assignment: Assignment, works: Work[] } | undefined} */
  set;
  #hasResumed = false;

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    this.store = new Store(!host.gradebook);
  }

  /** @type {Ask} */
  ask = async (service, fields) => {
    const request = { service, language: language(), mathml: true, ...fields };
    const reply = /** @type {Replies[typeof service] & { restarted?: true, error?: { code: string, message: string } }} */ (await this.host.answer(request));
    if (!reply.error) return reply;
    const { message, code, ...place } = reply.error;
    throw Object.assign(new Error(message, { cause: code }), place);
  };

  async list() {
    const [{ exercises, phrases }, { assignments }] = await Promise.all([this.ask("exercises"), this.ask("assignments")]);
    Object.assign(this, { exercises, assignments });
    languages.replaceChildren(...learn(phrases).map(([tag, name]) => new Option(name, tag)));
    this.translate();
  }

  translate() {
    speak(this.store.text("language"));
    Object.assign(languages, { value: language(), ariaLabel: say("language") });
  }

  /** Reads the lists again. If the exercise has been renamed, the one new name in its file is its own. */
  async #successorOf(/** @type {Exercise} */ exercise) {
    const known = this.exercises.filter((each) => each.module === exercise.module).map((each) => each.name);
    await this.list();
    const inFile = this.exercises.filter((each) => each.module === exercise.module);
    const newcomers = inFile.filter((each) => !known.includes(each.name));
    return inFile.find((each) => each.name === exercise.name) ?? (newcomers.length === 1 ? newcomers[0] : undefined);
  }

  /**
   * Goes on under the present name of the exercise.
   * @param {Work} work
   */
  async follow(work) {
    const successor = this.exercise && (await this.#successorOf(this.exercise));
    if (!successor) return;
    this.exercise = successor;
    work.exercise = successor.name;
    this.store.keep(work);
    settleOn({ ...currentRoute(), exercise: successor.name });
  }

  async refresh() {
    const { problem } = currentRoute();
    if (!this.exercise || !problem) return this.list();
    await this.follow(this.store.work({ exercise: this.exercise.name, module: this.exercise.module, problem }));
  }

  /**
   * @param {string} title
   * @param {Route | undefined} back
   * @param {{ list?: Node[], hasSheet?: boolean }} view
   */
  #frame(title, back, { list = [], hasSheet = false }) {
    if (!hasSheet) closeSheet();
    part("title").textContent = document.title = title;
    Object.assign(part("back"), { hidden: !back, href: link(back ?? {}) });
    part("list").replaceChildren(...list);
    part("refusal").replaceChildren();
    part("keeping").hidden = list.length === 0;
    part("another").hidden = !this.exercise;
    part("drawing").hidden = !this.exercise?.canGenerate;
    student.value = this.store.text("student") ?? this.host.gradebook?.student ?? "";
    fitFormulas(part("list"));
  }

  /** The list, unless it would have just one thing to choose. */
  get #home() {
    return this.exercises.length + this.assignments.length > 1 ? {} : undefined;
  }

  async show() {
    const route = currentRoute();
    const [isHome, isOnly] = [!route.assignment && !route.exercise, !this.#home];
    /** @param {string | undefined} wanted */
    const named = (wanted) => (/** @type {{ name: string, module: string }} */ each) =>
      (isHome && isOnly && this.assignments.length > 0) || (each.name === wanted && (route.module ?? each.module) === each.module);
    const assignment = this.assignments.find(named(route.assignment));
    [this.exercise, this.set] = [assignment ? undefined : this.exercises.find(named(route.exercise)), undefined];
    if (assignment) return this.#showAssignment(assignment, Number(route.task));
    if (this.exercise) return this.#practise(this.exercise, route.problem);
    if (!isHome) notify(say("removed"));
    this.#frame(say("exercises"), undefined, { list: contents(this.exercises, this.assignments) });
  }

  /**
   * @param {Assignment} assignment
   * @param {number} number That of a task, or else the overview is shown.
   */
  async #showAssignment(assignment, number) {
    const [{ name, module, help }, { gradebook }] = [assignment, this.host];
    const works = await tasksOf(this.ask, assignment, this.store, gradebook?.seed);
    if (gradebook && !this.#hasResumed) {
      gradebook.resume(works);
      for (const work of works) this.store.keep(work);
      this.#hasResumed = true;
    }
    this.set = { assignment, works };
    const [work, all] = [works[number - 1], { assignment: name, module }];
    const exercise = assignment.exercises.find((each) => each.name === work?.exercise);
    if (!work || !exercise) {
      const problems = await Promise.all(works.map((each) => this.ask("ready", { ...subjectOf(each), term: each.problem })));
      return this.#frame(headingOf(assignment), this.#home, { list: overview(assignment, works, problems) });
    }
    const onward = () => {
      const unsolved = works.flatMap((each, index) => (each.score === null ? [index + 1] : []));
      const next = unsolved.find((other) => other > number) ?? unsolved[0];
      return { phrase: next ? "nextTask" : "allTasks", go: () => goTo(next ? { ...all, task: String(next) } : all) };
    };
    const [solver, signs] = await this.#load(work);
    this.#frame(`${say("task")} ${number} / ${works.length}`, all, { hasSheet: true });
    this.#open(solver, signs, { exercise, help, onward });
  }

  /**
   * @param {Exercise} exercise
   * @param {string | undefined} wanted
   */
  async #practise(exercise, wanted) {
    const { name, module, samples, canGenerate } = exercise;
    const problem = wanted ?? this.store.text(`last:${module}:${name}`) ?? (canGenerate ? await this.#generated(exercise) : samples[0]);
    const refusal = problem === undefined ? [] : await this.#objection(exercise, problem);
    if (problem === undefined || refusal) {
      this.#frame(titleOf(exercise), {}, {});
      ownProblem.value = problem ?? "";
      return part("refusal").replaceChildren(...(refusal ?? []));
    }
    const [solver, signs] = await this.#load(this.store.work({ exercise: name, module, problem }));
    this.store.set(`last:${module}:${name}`, problem);
    // The student may have gone elsewhere while this was loading.
    if (currentRoute().exercise === name && currentRoute().problem === wanted) settleOn({ exercise: name, module, problem });
    this.#frame(titleOf(exercise), {}, { hasSheet: true });
    const onward = () => (canGenerate ? { phrase: "generate", go: () => this.generate() } : undefined);
    this.#open(solver, signs, { exercise, help: ["hint", "step", "solution"], onward });
  }

  /**
   * Why a problem cannot be worked in an exercise, if it cannot.
   * @param {Exercise} exercise
   * @param {string} term
   */
  async #objection({ name, module, samples }, term) {
    const example = samples.slice(0, 1).map((sample) => make("p", "", `${say("example")} `, make("code", "", sample)));
    try {
      const { suitable, unmet, start, term: end, steps, ready } = await this.ask("derivation", { exercise: name, module, term });
      if (!suitable) return [make("p", "", ...spaced([unmet?.[0]?.text ? worded(unmet[0], false) : say("unsuitable")])), ...example];
      return ready && steps.length === 0 && end === start.term ? [make("p", "", say("isAnswer")), ...example] : undefined;
    } catch (error) {
      if (!isAboutTheLine(error)) throw error;
      return [...unread(term, error), ...example];
    }
  }

  /**
   * @param {Work} work
   * @returns {Promise<[Solver, Sign[]]>}
   */
  async #load(work) {
    /** @type {Ask} */
    const ask = (service, fields) => {
      const request = () => this.ask(service, { ...subjectOf(work), ...fields });
      return request().catch((/** @type {Refusal} */ error) => (error.cause === "unknown-exercise" ? this.follow(work).then(request) : Promise.reject(error)));
    };
    // A student can do without buttons.
    const signs = ask("signs", { term: work.problem }).then((reply) => reply.signs, () => []);
    return [await Solver.open(ask, work), await signs];
  }

  /**
   * @param {Solver} solver
   * @param {Sign[]} signs
   * @param {Pick<import("./sheet.js").Setting, "exercise" | "help" | "onward">} setting
   */
  #open(solver, signs, setting) {
    const [{ work }, works] = [solver, this.set?.works];
    const keep = (/** @type {boolean} */ isStep) => {
      if (isStep || work.draft || this.store.work(work).draft) this.store.keep(work);
      const isRecorded = !isStep || !works || (this.host.gradebook?.record(works, work) ?? true);
      if (!isRecorded || this.store.hasFailed) notify(say("notKept"));
    };
    openSheet(solver, signs, { ...setting, keep, isForAuthor: this.host.follow !== undefined });
    if (work.score !== this.store.work(work).score) keep(true);
  }

  async #generated(/** @type {Exercise} */ { name, module }) {
    return (await this.ask("generate", { exercise: name, module, difficulty: difficulty.value, seed: randomSeed() })).term;
  }

  async generate() {
    if (this.exercise) goTo({ exercise: this.exercise.name, module: this.exercise.module, problem: await this.#generated(this.exercise) });
  }

  async startOwn() {
    const [exercise, term] = [this.exercise, ownProblem.value];
    if (!exercise) return;
    const refusal = await this.#objection(exercise, term);
    part("refusal").replaceChildren(...(refusal ?? []));
    if (refusal) return part("refusal").scrollIntoView({ block: "nearest" });
    // As it is printed, the problem reads the same in every language.
    const subject = { exercise: exercise.name, module: exercise.module };
    goTo({ ...subject, problem: (await this.ask("ready", { ...subject, term })).term });
    if (ownProblem.value === term) ownProblem.value = "";
  }

  save() {
    download(student.value.trim(), this.set?.assignment.name, this.set?.works ?? this.store.practice());
  }

  /** @param {File} file */
  async restore(file) {
    const saved = await upload(file);
    const tasks = saved?.tasks.filter((work) => work.assignment === this.set?.assignment.name) ?? [];
    if (!saved || tasks.length === 0) return notify(say("notWork"));
    if (this.set && !this.host.gradebook) adoptDrawn(this.set.assignment, this.set.works, tasks, this.store);
    for (const work of tasks) this.store.keep(merged(this.store.work(work), work));
    if (student.value.trim() === "") this.store.set("student", saved.student);
    await this.show();
    const isRecorded = !this.set || (this.host.gradebook?.record(this.set.works) ?? true);
    notify(say(isRecorded ? "opened" : "notKept"));
  }
}

/** @param {App} app */
function listen(app) {
  const { store, host } = app;
  let shows = 0;
  addEventListener("hashchange", () =>
    perform(`show ${shows++}`, async () => {
      notify("");
      scrollTo(0, 0);
      part("title").focus({ preventScroll: true });
      await app.show().catch((error) => {
        // The sheet of another problem must not stay under this address.
        closeSheet();
        throw error;
      });
    }),
  );
  languages.addEventListener("change", () => {
    store.set("language", languages.value);
    app.translate();
    perform(`show ${shows++}`, () => app.show());
  });
  store.watch(() => perform("catch up", () => app.show()));
  difficulty.value = store.text("difficulty") ?? difficulty.value;
  difficulty.addEventListener("change", () => store.set("difficulty", difficulty.value));
  student.addEventListener("input", () => store.set("student", student.value));
  onPress("generate", () => app.generate());
  onPress("start", () => app.startOwn());
  part("save").addEventListener("click", () => app.save());
  part("open").addEventListener("click", () => chosenFile.click());
  chosenFile.addEventListener("change", () => {
    const [file] = chosenFile.files ?? [];
    chosenFile.value = "";
    if (file) perform("open", () => app.restore(file));
  });
  addEventListener("beforeunload", (event) => store.hasFailed && store.practice().length + (app.set?.works.length ?? 0) > 0 && event.preventDefault());
  host.follow?.((fault) =>
    perform(`show ${shows++}`, async () => {
      notify(fault ? `This is the last version that worked: ${fault}` : "");
      if (!fault) await app.refresh().then(() => app.show());
    }),
  );
  listenToSheet();
}

function keepInView() {
  let width = innerWidth;
  const isWriting = () => part("submit").contains(document.activeElement);
  document.fonts.addEventListener("loadingdone", () => fitFormulas());
  addEventListener("resize", () => {
    if (width !== innerWidth) fitFormulas();
    width = innerWidth;
    if (isWriting()) revealWork();
  });
  window.mathVirtualKeyboard?.addEventListener("geometrychange", () => requestAnimationFrame(() => isWriting() && revealWork()));
}

/** @param {Host} host */
export function start(host) {
  const app = new App(host);
  listen(app);
  perform("start", async () => {
    const mathlive = document.body.dataset["mathlive"];
    const [hasEditor] = await Promise.all([!mathlive || loadEditor(mathlive, app.store), app.list()]);
    keepInView();
    notify(say(host.warning ?? (hasEditor ? "" : "noEditor")));
    await app.show();
  });
}
