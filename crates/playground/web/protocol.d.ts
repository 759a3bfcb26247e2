// What the page asks of the engine, and what it gets back. The other side is src/request.rs.

/** A stretch of a text, in UTF-16 units. */
export type Span = [number, number];

export interface Source {
  text: string;
  dialect: string;
  flags: string;
  alphabet: string;
  search: boolean;
}

export interface Subject {
  source: Source;
  stage: string;
  trim: boolean;
}

export interface Witness {
  text: string;
  quoted: string;
}

export interface Failure {
  message: string;
  operand: number | null;
  span: Span | null;
}

export interface Questions {
  search: { source: Source; text: string };
  show: { subject: Subject };
  trace: { subject: Subject; input: string; at: number };
  export: { subject: Subject; format: string };
  compare: { sources: Source[] };
  relate: { sources: Source[] };
  open: { bytes: number[] };
}

export interface Answers {
  search: {
    total: number;
    matches: (Span | null)[][];
    names: (string | null)[];
    pattern: string;
    explanation: string;
    notes: string[];
  };
  show: {
    states: number;
    /** The first two of the dead states that are left out. */
    hidden: string[];
    deterministic: boolean;
    alphabet: string;
    picture: string | null;
    rows: string[][];
    steps: string[];
    notes: string[];
  };
  trace: { active: number[]; names: string[]; arrows: [number, number][]; accepted: boolean; stray: string | null };
  export: { text: string; caveat: string | null };
  compare: { difference: Witness | null; inFirst: boolean | null; notes: string[][] };
  relate: { witnesses: (Witness | null)[]; steps: string[] };
  open: { text: string; notes: string[] };
}

/** The worker's reply. `crashed` says that its memory is no longer to be trusted. */
export type Reply = { value: unknown } | { failure: Failure; crashed?: boolean };
