// Large files that the build sets apart, and that are loaded only when they are needed.
declare module '#worker' {
  /** stream/worker.ts, bundled. */
  export function workerSource(): string;
}

/** Each function runs a language's script if it can, and otherwise does nothing. See codebook/language-text.ts. */
declare module '#languages' {
  export function loadLanguage(name: string): void;
  /** Only for the web. */
  export function fetchLanguage(name: string): Promise<void>;
}
