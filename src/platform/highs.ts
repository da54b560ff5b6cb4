// Runs the HiGHS solver in a Node worker. Node's modules are loaded only on use, so this file bundles for a browser.

/** HiGHS's tolerances are absolute, so the objective is scaled until the cutoff is this large. */
const SCALED_CUTOFF = 1e9;
/** Far above those tolerances, so that a solution at the cutoff is never lost to them. */
const CUTOFF_MARGIN = 0.01;

/**
 * HiGHS cannot be interrupted from its own thread, so it runs in a worker, which reports as it goes and can be ended at
 * any moment. The script is a string so that it does not depend on where a bundler puts this file.
 */
const WORKER_SCRIPT = `
Promise.all([import('worker_threads'), import('module')]).then(async ([{ parentPort, workerData }, modules]) => {
  const highs = await modules.createRequire(workerData.base)('highs')();
  const { callbackType, modelStatus } = highs.constants;
  highs.withModel(workerData.model, (model) => {
    model.options.set(workerData.options);
    let bound = -Infinity;
    const result = model.run({
      [callbackType.mipImprovingSolution]: ({ data }) => void parentPort.postMessage({ values: data.mip_solution }),
      [callbackType.mipInterrupt]: ({ data }) => {
        if (data.mip_dual_bound > bound) parentPort.postMessage({ bound: (bound = data.mip_dual_bound) });
      },
    });
    if (result.modelStatus === modelStatus.optimal) {
      parentPort.postMessage({ values: model.getSolution().colValue, bound: model.getObjectiveValue() });
    }
  });
});`;

/** A mixed integer program that minimizes. */
interface Program {
  /** Added to the objective. */
  readonly constant: number;
  /** The model as HiGHS reads it, with its objective less the constant and times `scale`. */
  toModel(scale: number): object;
}

/** What HiGHS has found: a solution's columns, a lower bound on the objective, or both. */
interface Finding {
  readonly values?: Float64Array;
  readonly bound?: number;
}

type Report = (finding: Finding) => void;

/**
 * Looks for the best solution, given that one costs at most `cutoff`, until it is done or `stop` is aborted. Returns
 * false if HiGHS cannot run here, as in a browser. If HiGHS finds no solution, it has failed, and proves nothing.
 */
export async function runHighs(program: Program, cutoff: number, stop: AbortSignal, report: Report): Promise<boolean> {
  const scale = SCALED_CUTOFF / cutoff;
  const options = {
    output_flag: false,
    mip_rel_gap: 0,
    // The caller has a good solution already, and wants a proof. Heuristics and strong branching double the time.
    mip_heuristic_effort: 0,
    mip_heuristic_run_rins: false,
    mip_heuristic_run_rens: false,
    mip_heuristic_run_root_reduced_cost: false,
    mip_pscost_minreliable: 1,
    objective_bound: (cutoff - program.constant) * scale + CUTOFF_MARGIN,
  };
  // A CommonJS bundle has no URL, but a file name.
  const base = import.meta.url || (typeof __filename === 'string' ? __filename : undefined);
  const worker = await startWorker({ base, model: program.toModel(scale), options });
  if (!worker) return false;
  let hasRun = true;
  const end = (): void => void worker.terminate();
  stop.addEventListener('abort', end);
  if (stop.aborted) end();
  worker.on('error', () => {
    hasRun = false;
  });
  worker.on('message', ({ values, bound }: Finding) => {
    report({ values, bound: bound === undefined ? undefined : program.constant + bound / scale });
  });
  await new Promise((resolve) => worker.on('exit', resolve));
  stop.removeEventListener('abort', end);
  return hasRun;
}

async function startWorker(workerData: object): Promise<import('node:worker_threads').Worker | undefined> {
  // Named through a variable, so that bundlers for the browser leave it alone.
  const name = 'worker_threads';
  try {
    const threads: typeof import('node:worker_threads') = await import(
      /* webpackIgnore: true */ /* @vite-ignore */ name
    );
    return new threads.Worker(WORKER_SCRIPT, { eval: true, workerData, execArgv: [] });
  } catch {
    return undefined;
  }
}
