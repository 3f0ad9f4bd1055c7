/** A warning, or the reason for a failure. */
export interface Diagnostic {
  /** A stable name, such as `parse-error`. */
  code: string;
  /** The cause, then the remedy. */
  message: string;
  file: string | null;
  /** Both count from 1. */
  line: number | null;
  column: number | null;
  /** A short piece of the line, and the index in it that the diagnostic points at. */
  excerpt?: { text: string; at: number };
}

export type DiagnosticPlace = Partial<Pick<Diagnostic, "file" | "line" | "column" | "excerpt">>;

/** One entry of the catalogue that feeds both the messages and their docs page. */
export interface Problem<Details extends unknown[] = never> {
  (place: DiagnosticPlace, ...details: Details): Diagnostic;
  code: string;
  meaning: string;
  remedy: string;
}

interface Wording<Details extends unknown[]> {
  /** For the docs: when this happens. */
  meaning: string;
  cause: (...details: Details) => string;
  remedy: string;
}

export function problem<Details extends unknown[]>(
  code: string,
  { meaning, cause, remedy }: Wording<Details>,
): Problem<Details> {
  const describe = (place: DiagnosticPlace, ...details: Details): Diagnostic => ({
    code,
    message: `${cause(...details)} ${remedy}`,
    file: null,
    line: null,
    column: null,
    ...place,
  });
  return Object.assign(describe, { code, meaning, remedy });
}
