/** Text added to the input. It holds no line break. Lists are sorted; ties go in list order. */
export interface Insertion {
  at: number;
  text: string;
  /** The input offset whose mapping this text takes. By default, `at`. */
  anchor?: number;
}
